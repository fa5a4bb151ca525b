#include "scenario/blank.h"

/* The sensors' noise is given as a variance, so that R stays true whatever becomes of the model. */
static const char blank[] =
    "{\"version\": 1,"
    " \"model\": {\"type\": \"chain\", \"dofs\": [{\"m\": 1, \"k\": 1000, \"c\": 2},"
    "                                             {\"m\": 1, \"k\": 1000, \"c\": 2}]},"
    " \"data\": {\"simulate\": {\"dt\": 0.005, \"duration\": 10, \"R\": {\"a\": 0.01},"
    "   \"excitation\": [{\"input\": \"ag\", \"type\": \"band\", \"rms\": 1, \"from\": 0.5,"
    "                     \"to\": 20}]}},"
    " \"inputs\": [\"ag\"], \"measured\": [\"a1\", \"a2\"],"
    " \"P0\": {\"u\": 1e-10, \"v\": 1e-8}, \"Q\": {\"u\": 1e-18, \"v\": 1e-14},"
    " \"R\": {\"a\": 0.01}, \"filters\": [{\"type\": \"ukf\"}]}";

BscScenario *bsc_scenario_new_blank(void) {
  return bsc_scenario_parse(blank, NULL, NULL);
}
