/* The model of the example "state", as equations. */
#pragma once

#include "support/trial.h"

#define TYPED_CHAIN                                                                                \
  "{'type': 'equations', 'inputs': ['f2'], 'states': [{'name': 'u1', 'equation': 'v1'}, "          \
  "{'name': 'u2', 'equation': 'v2'}, {'name': 'u3', 'equation': 'v3'}, {'name': 'v1', "            \
  "'equation': 'a1'}, {'name': 'v2', 'equation': 'a2'}, {'name': 'v3', 'equation': 'a3'}], "       \
  "'outputs': [{'name': 'a1', 'equation': '(r2 - r1)/m'}, {'name': 'a2', 'equation': '(f2 - "      \
  "r2 + r3)/m'}, {'name': 'a3', 'equation': '-r3/m'}, {'name': 'r1', 'equation': 'k1*u1 + "        \
  "c*v1 + kc*u1^3'}, {'name': 'r2', 'equation': 'k2*(u2 - u1) + c*(v2 - v1)'}, {'name': 'r3',"     \
  " 'equation': 'k1*(u3 - u2) + c*(v3 - v2)'}], 'parameters': [ {'name': 'm', 'value': 1000},"     \
  " {'name': 'k1', 'value': 1e4}, {'name': 'k2', 'value': 1e4}, {'name': 'c', 'value': 250}, "     \
  "{'name': 'kc', 'value': 1e12}]}"
