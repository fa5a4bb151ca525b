#include "models/equations-program.h"

#include <math.h>

/* Above this, a whole power is no quicker by multiplying. */
enum { LARGEST_WHOLE_POWER = 64 };

/* Has no padding, so its bytes serve as a key. */
typedef struct {
  BscOp op;
  BscTerm from[BSC_MAX_OPERANDS];
  BscMathFunction function;
  double value; /* a constant, or the index of a signal */
} Node;

struct BscGraph {
  GArray *nodes;     /* by term; operands come before their uses */
  GHashTable *terms; /* by the bytes of the node */
};

BscGraph *bsc_graph_new(void) {
  BscGraph *graph = g_new(BscGraph, 1);
  graph->nodes = g_array_set_size(g_array_new(FALSE, TRUE, sizeof(Node)), 1);
  graph->terms =
      g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, g_free);
  return graph;
}

void bsc_graph_free(BscGraph *graph) {
  g_array_unref(graph->nodes);
  g_hash_table_unref(graph->terms);
  g_free(graph);
}

size_t bsc_graph_size(const BscGraph *graph) {
  return graph->nodes->len;
}

static Node node_of(const BscGraph *graph, BscTerm term) {
  return g_array_index(graph->nodes, Node, term);
}

static BscTerm intern(BscGraph *graph, Node node) {
  g_autoptr(GBytes) key = g_bytes_new(&node, sizeof node);
  const BscTerm *known = g_hash_table_lookup(graph->terms, key), term = graph->nodes->len;
  if (known)
    return *known;
  g_array_append_val(graph->nodes, node);
  g_hash_table_insert(graph->terms, g_steal_pointer(&key), g_memdup2(&term, sizeof term));
  return term;
}

BscTerm bsc_graph_signal(BscGraph *graph, size_t signal) {
  return intern(graph, (Node){BSC_OP_SIGNAL, .value = (double)signal});
}

BscTerm bsc_graph_constant(BscGraph *graph, double value) {
  return intern(graph, (Node){BSC_OP_CONSTANT, .value = value});
}

BscTerm bsc_graph_call(BscGraph *graph, BscMathFunction function, BscTerm argument) {
  return intern(graph, (Node){BSC_OP_CALL, {argument}, function});
}

static BscTerm whole_power(BscGraph *graph, BscTerm base, int power) {
  if (power < 0)
    return bsc_graph_apply(graph, BSC_OP_DIVIDE, bsc_graph_constant(graph, 1),
                           whole_power(graph, base, -power), 0);
  if (power <= 1)
    return power == 1 ? base : bsc_graph_constant(graph, 1);
  const int part = power % 2 == 0 ? power / 2 : 1;
  const BscTerm first = whole_power(graph, base, power - part);
  return bsc_graph_apply(graph, BSC_OP_MULTIPLY, first, whole_power(graph, base, part), 0);
}

BscTerm bsc_graph_apply(BscGraph *graph, BscOp op, BscTerm a, BscTerm b, BscTerm c) {
  const Node first = node_of(graph, a), second = node_of(graph, b);
  if (op == BSC_OP_NEGATE && first.op == BSC_OP_CONSTANT)
    return bsc_graph_constant(graph, -first.value);
  if (op == BSC_OP_POWER && second.op == BSC_OP_CONSTANT && second.value == round(second.value) &&
      fabs(second.value) <= LARGEST_WHOLE_POWER)
    return whole_power(graph, a, (int)second.value);
  return intern(graph, (Node){op, {a, b, c}});
}

/* Returns how many of the needed terms are constants. */
static size_t mark_operands(const BscGraph *graph, gboolean *needed) {
  size_t n_constants = 0;
  for (BscTerm term = graph->nodes->len - 1; term > 0; term--) {
    const Node node = node_of(graph, term);
    for (size_t i = 0; needed[term] && i < BSC_MAX_OPERANDS; i++)
      needed[node.from[i]] = TRUE;
    n_constants += needed[term] && node.op == BSC_OP_CONSTANT;
  }
  return n_constants;
}

BscProgram bsc_graph_compile(const BscGraph *graph, const BscTerm *terms, size_t count,
                             BscPlace first, size_t n_signals) {
  const size_t size = graph->nodes->len;
  g_autofree gboolean *needed = g_new0(gboolean, size);
  g_autofree BscPlace *places = g_new0(BscPlace, size);
  /* A result is computed straight into its tile, unless it serves twice or needs no computing. */
  g_autofree size_t *result_of = g_new0(size_t, size);
  for (size_t i = 0; i < count; i++) {
    needed[terms[i]] = TRUE;
    result_of[terms[i]] = i + 1;
  }
  BscProgram program = {
      .instructions = g_new(BscInstruction, size + count),
      .constants =
          g_aligned_alloc(mark_operands(graph, needed) + 1, sizeof(BscTile), alignof(BscTile)),
  };
  guint32 n_constants = 0;
  for (BscTerm term = 1; term < size; term++) {
    const Node node = node_of(graph, term);
    if (!needed[term])
      continue;
    if (node.op == BSC_OP_SIGNAL) {
      places[term] = (BscPlace){BSC_BANK_FRAME, (guint32)node.value};
    } else if (node.op == BSC_OP_CONSTANT) {
      bsc_fill(program.constants[n_constants].lane, BSC_TILE, node.value);
      places[term] = (BscPlace){BSC_BANK_CONSTANTS, n_constants++};
    } else {
      places[term] = result_of[term] > 0
                         ? (BscPlace){first.bank, first.index + (guint32)result_of[term] - 1}
                         : (BscPlace){BSC_BANK_FRAME, (guint32)(n_signals + program.n_scratch++)};
      program.instructions[program.length++] =
          (BscInstruction){node.op,
                           node.function,
                           places[term],
                           {places[node.from[0]], places[node.from[1]], places[node.from[2]]}};
    }
  }
  for (guint32 i = 0; i < count; i++) {
    const BscPlace from = places[terms[i]], to = {first.bank, first.index + i};
    if (from.bank != to.bank || from.index != to.index)
      program.instructions[program.length++] = (BscInstruction){BSC_OP_COPY, NULL, to, {from}};
  }
  return program;
}

void bsc_program_clear(BscProgram *program) {
  g_free(program->instructions);
  g_aligned_free(program->constants);
}
