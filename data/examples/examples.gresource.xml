<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/bayescope/examples">
    <file>cantilever.json</file>
    <file>damage.json</file>
    <file>first-look.json</file>
    <file>growth.json</file>
    <file>hysteresis.json</file>
    <file>input.json</file>
    <file>input-published.json</file>
    <file>latent-force.json</file>
    <file>nonlinearity.json</file>
    <file>outliers.json</file>
    <file>parameter.json</file>
    <file>parameter-published.json</file>
    <file>pendulum.json</file>
    <file>state.json</file>
    <file>portal.json</file>
    <file>state-published.json</file>
    <file>tower.json</file>
    <file>tune-force.json</file>
    <file>tune-input.json</file>
    <file>tune-stiffness.json</file>
    <file>van-der-pol.json</file>
  </gresource>
</gresources>
