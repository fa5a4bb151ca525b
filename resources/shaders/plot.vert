// Each shader gets its #version line from the program: 150, or 300 es.
uniform vec2 viewport;

in vec2 position; // in device pixels from the top left
in vec2 detail;
in vec4 color;

out vec2 shape;
flat out vec4 paint;

void main() {
  // Upside down for OpenGL, so that rows are read back top first.
  gl_Position = vec4(2.0 * position / viewport - 1.0, 0.0, 1.0);
  gl_PointSize = detail.y;
  shape = detail;
  paint = color;
}
