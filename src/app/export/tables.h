/* Writes the results, their report, the particles at the cursor or a chart's numbers, off the main
 * thread.
 *
 * Signal: "ended" (const char *message, gboolean failed), once for each table asked for. */
#pragma once

#include "app/playback.h"
#include "inference/posterior.h"

#define BSC_TYPE_TABLE_EXPORTER (bsc_table_exporter_get_type())
G_DECLARE_FINAL_TYPE(BscTableExporter, bsc_table_exporter, BSC, TABLE_EXPORTER, GObject)

BscTableExporter *bsc_table_exporter_new(BscDocument *document, BscPlayback *playback);

/* The files of `bayescope-cli run`. A run that is not over is first taken to its end. */
void bsc_table_exporter_write_results(BscTableExporter *self, const char *folder,
                                      BscTableFormat format);

/* That of `bayescope-cli report`, likewise. The posterior may be NULL. */
void bsc_table_exporter_write_report(BscTableExporter *self, const char *path,
                                     BscPosterior *posterior);

/* Those of the filters that are shown. Pauses, and waits for any replay. */
void bsc_table_exporter_write_particles(BscTableExporter *self, const char *path,
                                        BscTableFormat format);

void bsc_table_exporter_write_chart(BscTableExporter *self, const BscFigure *figure,
                                    const BscChart *chart, const char *path, BscTableFormat format);
