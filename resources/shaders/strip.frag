// Lines, areas and rectangles. `shape` holds the distances to the two edges, plus half a pixel.
in vec2 shape;
flat in vec4 paint;
out vec4 fragment;

void main() {
  vec2 inside = min(shape, 1.0);
  fragment = paint * max(inside.x + inside.y - 1.0, 0.0);
}
