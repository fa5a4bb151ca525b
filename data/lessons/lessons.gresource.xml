<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/bayescope/lessons">
    <file>bayes-rule.json</file>
    <file>cubic-spring.json</file>
    <file>damage.json</file>
    <file>degeneracy.json</file>
    <file>dual-filter.json</file>
    <file>held-out.json</file>
    <file>identifiability.json</file>
    <file>impoverishment.json</file>
    <file>mixtures.json</file>
    <file>parameters.json</file>
    <file>placement.json</file>
    <file>predict-correct.json</file>
    <file>proposals.json</file>
    <file>two-peaks.json</file>
    <file>unknown-force.json</file>
    <file>unscented.json</file>
    <file>virtual-sensing.json</file>
  </gresource>
</gresources>
