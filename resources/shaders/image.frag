// `shape` holds texture coordinates. The pixels are Cairo's: blue comes first in memory.
uniform sampler2D image;
in vec2 shape;
out vec4 fragment;

void main() {
  fragment = texture(image, shape).bgra;
}
