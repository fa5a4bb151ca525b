// `shape` holds the disc's radius and the side of its point sprite.
in vec2 shape;
flat in vec4 paint;
out vec4 fragment;

void main() {
  fragment = paint * clamp(shape.x + 0.5 - length(gl_PointCoord - 0.5) * shape.y, 0.0, 1.0);
}
