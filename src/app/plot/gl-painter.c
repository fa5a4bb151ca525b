#include "app/plot/gl-painter.h"

#include "app/plot/mesh.h"
#include "base/error.h"
#include "chart/draw.h"
#include "src/app/plot/shader-resources.h"

#include <epoxy/gl.h>

typedef enum { PROGRAM_STRIP, PROGRAM_DOT, PROGRAM_IMAGE, PROGRAM_COUNT } Program;

enum { ATTRIBUTE_POSITION, ATTRIBUTE_DETAIL, ATTRIBUTE_COLOR };

struct BscGlPainter {
  BscPainter painter;
  gboolean is_es;
  GLuint programs[PROGRAM_COUNT], vertex_array, buffer, texture, framebuffer, canvas;
  int width, height;
  BscMesh mesh; /* vertices that wait to be drawn by `program` */
  Program program;
};

static void attach_shader(GLuint program, GLenum type, const char *name, gboolean is_es) {
  g_autofree char *path = g_strconcat("/org/bayescope/Bayescope/shaders/", name, NULL);
  g_autoptr(GBytes) body = g_resource_lookup_data(bsc_shaders_get_resource(), path, 0, NULL);
  const char *sources[] = {is_es ? "#version 300 es\nprecision highp float;\n" : "#version 150\n",
                           g_bytes_get_data(body, NULL)};
  GLuint shader = glCreateShader(type);
  glShaderSource(shader, G_N_ELEMENTS(sources), sources, NULL);
  glCompileShader(shader);
  glAttachShader(program, shader);
  glDeleteShader(shader);
}

static gboolean link_program(GLuint program, const char *fragment, gboolean is_es, GError **error) {
  attach_shader(program, GL_VERTEX_SHADER, "plot.vert", is_es);
  attach_shader(program, GL_FRAGMENT_SHADER, fragment, is_es);
  glBindAttribLocation(program, ATTRIBUTE_POSITION, "position");
  glBindAttribLocation(program, ATTRIBUTE_DETAIL, "detail");
  glBindAttribLocation(program, ATTRIBUTE_COLOR, "color");
  glLinkProgram(program);
  GLint linked;
  glGetProgramiv(program, GL_LINK_STATUS, &linked);
  if (linked)
    return TRUE;
  char log[512] = "";
  glGetProgramInfoLog(program, sizeof log, NULL, log);
  return bsc_fail(error, "%s: %s", fragment, log);
}

static void flush(BscGlPainter *gl) {
  if (!gl->mesh.count)
    return;
  glUseProgram(gl->programs[gl->program]);
  glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)(gl->mesh.count * sizeof(BscVertex)), gl->mesh.vertices,
               GL_STREAM_DRAW);
  glDrawArrays(gl->program == PROGRAM_DOT ? GL_POINTS : GL_TRIANGLE_STRIP, 0,
               (GLsizei)gl->mesh.count);
  gl->mesh.count = 0;
}

static BscMesh *mesh_for(BscPainter *painter, Program program) {
  BscGlPainter *gl = (BscGlPainter *)painter;
  if (gl->program != program)
    flush(gl);
  gl->program = program;
  return &gl->mesh;
}

static void set_clip(BscPainter *painter, BscRect rect) {
  BscGlPainter *gl = (BscGlPainter *)painter;
  flush(gl);
  double scale = painter->resolution;
  glScissor((GLint)lround(rect.x * scale), (GLint)lround(rect.y * scale),
            (GLsizei)lround(rect.width * scale), (GLsizei)lround(rect.height * scale));
}

static void clear(BscPainter *painter G_GNUC_UNUSED, BscRgba color) {
  glClearColor(color.red, color.green, color.blue, 1);
  glClear(GL_COLOR_BUFFER_BIT);
}

static void draw_rect(BscPainter *painter, BscRect rect, BscRgba color) {
  bsc_mesh_rect(mesh_for(painter, PROGRAM_STRIP), rect, color, 1);
}

static void draw_line(BscPainter *painter, const BscPoint *points, size_t count,
                      const BscPen *pen) {
  bsc_mesh_line(mesh_for(painter, PROGRAM_STRIP), points, count, pen);
}

static void draw_area(BscPainter *painter, const BscSlice *slices, size_t count, BscRgba color) {
  bsc_mesh_area(mesh_for(painter, PROGRAM_STRIP), slices, count, color);
}

static void draw_dots(BscPainter *painter, const BscDot *dots, size_t count, BscRgba color) {
  bsc_mesh_dots(mesh_for(painter, PROGRAM_DOT), dots, count, color);
}

static void draw_image(BscPainter *painter, BscRect rect, const BscImage *image) {
  bsc_mesh_rect(mesh_for(painter, PROGRAM_IMAGE), rect, (BscRgba){0}, 0);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, image->width, image->height, 0, GL_RGBA,
               GL_UNSIGNED_BYTE, image->pixels);
  flush((BscGlPainter *)painter);
}

static void skip_text(BscPainter *painter G_GNUC_UNUSED, const BscText *text G_GNUC_UNUSED) {}

static void describe_attribute(GLuint index, GLint size, GLenum type, size_t offset) {
  glEnableVertexAttribArray(index);
  /* NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes the offset as a pointer. */
  glVertexAttribPointer(index, size, type, type != GL_FLOAT, sizeof(BscVertex), (void *)offset);
}

BscGlPainter *bsc_gl_painter_new(gboolean is_es, GError **error) {
  static const char *const fragments[] = {"strip.frag", "dot.frag", "image.frag"};
  if (epoxy_gl_version() < (is_es ? 30 : 32)) {
    bsc_fail(error, "OpenGL 3.2 or OpenGL ES 3.0 is needed");
    return NULL;
  }
  BscGlPainter *gl = g_new(BscGlPainter, 1);
  *gl = (BscGlPainter){{set_clip, clear, draw_rect, draw_line, draw_area, draw_dots, draw_image,
                        skip_text, .raster = TRUE},
                       is_es};
  for (Program i = 0; i < PROGRAM_COUNT; i++) {
    gl->programs[i] = glCreateProgram();
    if (!link_program(gl->programs[i], fragments[i], is_es, error)) {
      bsc_gl_painter_free(gl);
      return NULL;
    }
  }
  glGenVertexArrays(1, &gl->vertex_array);
  glBindVertexArray(gl->vertex_array);
  glGenBuffers(1, &gl->buffer);
  glBindBuffer(GL_ARRAY_BUFFER, gl->buffer);
  describe_attribute(ATTRIBUTE_POSITION, 2, GL_FLOAT, offsetof(BscVertex, x));
  describe_attribute(ATTRIBUTE_DETAIL, 2, GL_FLOAT, offsetof(BscVertex, detail));
  describe_attribute(ATTRIBUTE_COLOR, 4, GL_UNSIGNED_BYTE, offsetof(BscVertex, color));
  glGenFramebuffers(1, &gl->framebuffer);
  glGenRenderbuffers(1, &gl->canvas);
  glGenTextures(1, &gl->texture);
  glBindTexture(GL_TEXTURE_2D, gl->texture);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
  return gl;
}

void bsc_gl_painter_free(BscGlPainter *gl) {
  for (Program i = 0; i < PROGRAM_COUNT; i++)
    glDeleteProgram(gl->programs[i]);
  glDeleteVertexArrays(1, &gl->vertex_array);
  glDeleteBuffers(1, &gl->buffer);
  glDeleteTextures(1, &gl->texture);
  glDeleteFramebuffers(1, &gl->framebuffer);
  glDeleteRenderbuffers(1, &gl->canvas);
  g_free(gl->mesh.vertices);
  g_free(gl);
}

static void begin_frame(BscGlPainter *gl, int width, int height) {
  glBindFramebuffer(GL_FRAMEBUFFER, gl->framebuffer);
  if (width != gl->width || height != gl->height) {
    glBindRenderbuffer(GL_RENDERBUFFER, gl->canvas);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, width, height);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, gl->canvas);
  }
  gl->width = width;
  gl->height = height;
  glViewport(0, 0, width, height);
  glEnable(GL_SCISSOR_TEST);
  glEnable(GL_BLEND);
  glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
  if (!gl->is_es)
    glEnable(GL_PROGRAM_POINT_SIZE);
  glBindVertexArray(gl->vertex_array);
  glBindBuffer(GL_ARRAY_BUFFER, gl->buffer);
  glBindTexture(GL_TEXTURE_2D, gl->texture);
  for (Program i = 0; i < PROGRAM_COUNT; i++) {
    glUseProgram(gl->programs[i]);
    glUniform2f(glGetUniformLocation(gl->programs[i], "viewport"), (float)gl->width,
                (float)gl->height);
  }
}

void bsc_gl_painter_draw(BscGlPainter *gl, const BscLayout *layout, BscTypesetter *typesetter,
                         int scale, const GArray *patches) {
  gl->painter.typesetter = typesetter;
  gl->painter.resolution = gl->mesh.scale = scale;
  begin_frame(gl, (int)layout->page.width * scale, (int)layout->page.height * scale);
  bsc_draw_patches(layout, &gl->painter, patches);
  flush(gl);
  glDisable(GL_SCISSOR_TEST);
  glFlush();
}

void bsc_gl_painter_present(const BscGlPainter *gl) {
  glBindFramebuffer(GL_READ_FRAMEBUFFER, gl->framebuffer);
  glBlitFramebuffer(0, 0, gl->width, gl->height, 0, gl->height, gl->width, 0, GL_COLOR_BUFFER_BIT,
                    GL_NEAREST);
}

void bsc_gl_painter_read(const BscGlPainter *gl, BscRect rect, cairo_surface_t *surface) {
  int scale = (int)gl->painter.resolution;
  int left = MAX((int)rect.x * scale, 0), top = MAX((int)rect.y * scale, 0);
  int width = MIN((int)(rect.x + rect.width) * scale, gl->width) - left;
  int height = MIN((int)(rect.y + rect.height) * scale, gl->height) - top;
  if (width <= 0 || height <= 0)
    return;
  guint32 *corner = (guint32 *)cairo_image_surface_get_data(surface) + top * gl->width + left;
  glBindFramebuffer(GL_READ_FRAMEBUFFER, gl->framebuffer);
  glPixelStorei(GL_PACK_ROW_LENGTH, gl->width);
  /* The framebuffer's own order is a plain copy, and the one that OpenGL ES must offer. */
  glReadPixels(left, top, width, height, GL_RGBA, GL_UNSIGNED_BYTE, corner);
  glPixelStorei(GL_PACK_ROW_LENGTH, 0);
  for (int y = 0; y < height; y++) {
    guint32 *row = corner + y * gl->width;
    for (int x = 0; x < width; x++)
      row[x] = 0xff000000U | GUINT32_FROM_BE(row[x]) >> 8;
  }
  cairo_surface_mark_dirty(surface);
}
