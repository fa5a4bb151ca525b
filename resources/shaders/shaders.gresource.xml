<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/bayescope/Bayescope/shaders">
    <file>dot.frag</file>
    <file>image.frag</file>
    <file>plot.vert</file>
    <file>strip.frag</file>
  </gresource>
</gresources>
