<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.bayescope.Bayescope</id>
  <name>Bayescope</name>
  <summary>Bayesian filters for nonlinear structures</summary>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>GPL-3.0-or-later</project_license>
  <description>
    <p>
      Bayescope estimates the states, parameters and unknown forces of a vibrating structure from
      noisy sensors, with Kalman and particle filters that run live beside each other.
    </p>
    <ul>
      <li>Step through a filter, or follow a guided lesson</li>
      <li>Tune the noise levels against a sensor that the filter never sees</li>
      <li>Import your own records, and type your own model as equations</li>
      <li>Export figures and tables, or repeat any run from the command line</li>
    </ul>
  </description>
  <launchable type="desktop-id">org.bayescope.Bayescope.desktop</launchable>
  <provides>
    <binary>bayescope</binary>
    <binary>bayescope-cli</binary>
    <mediatype>application/x-bayescope+json</mediatype>
  </provides>
  <translation type="gettext">bayescope</translation>
  <content_rating type="oars-1.1"/>
  <releases>
    <release version="0.1.0" date="2026-12-21"/>
  </releases>
</component>
