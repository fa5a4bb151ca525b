#include "app/scenario-job.h"

typedef struct {
  JsonNode *document;
  char *folder;
} Order;

static void free_order(gpointer data) {
  Order *order = data;
  g_clear_pointer(&order->document, json_node_unref);
  g_free(order->folder);
  g_free(order);
}

static gpointer work(BscJob *job, gpointer data, GError **error) {
  Order *order = data;
  const BscStop stop = bsc_stop_on(bsc_job_get_cancellable(job));
  return bsc_scenario_new_until(g_steal_pointer(&order->document), order->folder, &stop, error);
}

BscJob *bsc_scenario_job_new(JsonNode *document, const char *folder,
                             void (*done)(gpointer owner, gpointer scenario, const GError *error),
                             gpointer owner) {
  const BscJobClass class = {work, done, NULL, free_order, (GDestroyNotify)bsc_scenario_unref};
  const Order order = {document, g_strdup(folder)};
  return bsc_job_new(&class, g_memdup2(&order, sizeof order), owner, 0);
}
