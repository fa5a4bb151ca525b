/* The unknown parameters converging, and the estimated inputs. */
#include "app/views/table.h"

#include "figures/signals.h"

typedef BscView BscUnknownsView;
typedef BscViewClass BscUnknownsViewClass;

G_DEFINE_FINAL_TYPE(BscUnknownsView, bsc_unknowns_view, BSC_TYPE_VIEW)

static BscFigure *build(G_GNUC_UNUSED BscView *view, BscScene *scene, GError **error) {
  return bsc_figure_unknowns(scene, error);
}

static void bsc_unknowns_view_class_init(BscUnknownsViewClass *klass) {
  klass->build = build;
}

static void bsc_unknowns_view_init(G_GNUC_UNUSED BscUnknownsView *self) {}
