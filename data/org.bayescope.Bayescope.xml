<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-bayescope+json">
    <comment>Bayescope scenario or lesson</comment>
    <comment xml:lang="de">Bayescope-Szenario oder -Lektion</comment>
    <comment xml:lang="es">Escenario o lección de Bayescope</comment>
    <sub-class-of type="application/json"/>
    <icon name="org.bayescope.Bayescope"/>
    <glob pattern="*.bayescope"/>
    <glob pattern="*.bayescope.json"/>
  </mime-type>
</mime-info>
