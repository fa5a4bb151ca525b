<?xml version="1.0" encoding="UTF-8"?>
<schemalist gettext-domain="bayescope">
  <enum id="org.bayescope.Bayescope.Style">
    <value nick="system" value="0"/>
    <value nick="light" value="1"/>
    <value nick="dark" value="2"/>
  </enum>
  <schema id="org.bayescope.Bayescope" path="/org/bayescope/Bayescope/">
    <key name="width" type="i"><default>1280</default><summary>Window width</summary></key>
    <key name="height" type="i"><default>720</default><summary>Window height</summary></key>
    <key name="maximized" type="b"><default>false</default><summary>Window maximised</summary></key>
    <key name="sidebar" type="b"><default>true</default><summary>Panels shown</summary></key>
    <key name="sidebar-width" type="i"><default>330</default><summary>Width of the panels</summary></key>
    <key name="view" type="s"><default>'states'</default><summary>Last view</summary></key>
    <key name="style" enum="org.bayescope.Bayescope.Style">
      <default>'system'</default>
      <summary>Light or dark style</summary>
    </key>
    <key name="recent-files" type="as"><default>[]</default><summary>Recent scenarios</summary></key>
  </schema>
</schemalist>
