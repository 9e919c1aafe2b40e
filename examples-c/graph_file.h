/* Reads the edges of a bipartite graph from a Matrix Market file or an edge list. */
#ifndef GRAPH_FILE_H
#define GRAPH_FILE_H

#include "edge_list.h"
#include "matrix_file.h"

static inline Graph read_graph(const char *path, EdgeListOptions options) {
    TextFile file = open_text(path), comment = file;
    Graph graph = {.file = file};
    Banner banner = {false, 0};
    bool has_data;
    size_t marks = 0;
    while ((has_data = next_line(&file)) && is_comment(file.line)) {
        if (marks == 0 && (marks = banner_marks(file.line)) > 0) banner = read_banner(&file);
        else comment = file;
    }
    if (!has_data) fail_at(&file, "the file has no data");

    /* A banner with one percent sign is found on matrices and on edge lists. Only a matrix goes on with three sizes. */
    if (marks > 1 || (marks == 1 && has_three_wholes(file.line))) read_matrix(&file, banner, &graph);
    else read_edge_list(&file, comment, options, &graph);
    return graph;
}

#endif
