// LEMON's two best minimum-cost flow solvers, for lemon.rs.
#include <lemon/cost_scaling.h>
#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

#include <cstddef>
#include <cstdint>

struct Arc {
    std::int32_t tail, head, capacity;
    std::int64_t cost;
};

namespace {

using Graph = lemon::SmartDigraph;

template <class Solver>
std::int64_t least_cost(const std::int32_t *supplies, std::size_t nodes, const Arc *arcs, std::size_t count) {
    Graph graph;
    graph.reserveNode(static_cast<int>(nodes));
    graph.reserveArc(static_cast<int>(count));
    for (std::size_t node = 0; node < nodes; node++) graph.addNode();
    for (const Arc *arc = arcs; arc != arcs + count; arc++) {
        graph.addArc(Graph::nodeFromId(arc->tail), Graph::nodeFromId(arc->head));
    }

    // The solver copies from these, which saves it maps of its own.
    struct {
        const std::int32_t *values;
        int operator[](Graph::Node node) const { return values[Graph::id(node)]; }
    } supply{supplies};
    struct {
        const Arc *values;
        int operator[](Graph::Arc arc) const { return values[Graph::id(arc)].capacity; }
    } capacity{arcs};
    struct {
        const Arc *values;
        long long operator[](Graph::Arc arc) const { return values[Graph::id(arc)].cost; }
    } cost{arcs};

    Solver solver(graph);
    return solver.supplyMap(supply).upperMap(capacity).costMap(cost).run() == Solver::OPTIMAL ? solver.totalCost() : -1;
}

}  // namespace

// The least cost of a flow, or -1 if there is none.
extern "C" std::int64_t lemon_least_cost(bool by_scaling, const std::int32_t *supplies, std::size_t nodes,
                                         const Arc *arcs, std::size_t count) {
    return by_scaling ? least_cost<lemon::CostScaling<Graph, int, long long>>(supplies, nodes, arcs, count)
                      : least_cost<lemon::NetworkSimplex<Graph, int, long long>>(supplies, nodes, arcs, count);
}
