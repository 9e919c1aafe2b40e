/* Gives each paper three reviewers, from a table of bids as a spreadsheet saves it.
 *
 *   reviewers BIDS.csv        the evenest loads, and within those as few "maybe" bids as possible
 *   reviewers BIDS.csv MOST   as few "maybe" bids as possible, with at most MOST papers for a reviewer
 *
 * The columns are bidder, submission and bid, which is yes, maybe, no or conflict. The assignment goes to standard
 * output as CSV, and a summary to standard error. Names are compared and printed as the file spells them, in its own
 * code page if it has one. */
#define EXAMPLE "reviewers"
#include "balancing.h"
#include "csv_file.h"
#include "look_alikes.h"

enum { REVIEWS = 3 };
enum { BIDDER, SUBMISSION, BID };
static const char *const COLUMNS[] = {"bidder", "submission", "bid"};

/* The first two make a candidate, and are its cost. */
enum { YES, MAYBE, NO, CONFLICT };
static const char *const WORDS[] = {"yes", "maybe", "no", "conflict"};

typedef struct {
    uint32_t paper, reviewer, word;
    size_t line;
} Bid;

typedef struct {
    CsvFile file;
    Names papers, reviewers;
    /* By paper, and then by reviewer. */
    Bid *bids;
    size_t count;
} Conference;

static int by_pair(const void *left, const void *right) {
    const Bid *one = left, *other = right;
    return one->paper != other->paper ? compare(one->paper, other->paper) : compare(one->reviewer, other->reviewer);
}

static int by_pair_and_line(const void *left, const void *right) {
    int order = by_pair(left, right);
    return order != 0 ? order : compare(((const Bid *)left)->line, ((const Bid *)right)->line);
}

static uint32_t word_of(const CsvFile *file) {
    const char *text = name_cell(file, BID);
    for (uint32_t word = 0; word < LENGTH(WORDS); word++) {
        if (same_word(text, WORDS[word])) return word;
    }
    fail_at(&file->text, "bid is '%.40s', not yes, maybe, no or conflict", text);
}

static Conference read_bids(const char *path) {
    Conference all = {.file = open_csv(path, COLUMNS, LENGTH(COLUMNS))};
    while (next_row(&all.file)) {
        Bid bid = {.line = all.file.text.line_number};
        bid.reviewer = number_of(&all.reviewers, name_cell(&all.file, BIDDER));
        bid.paper = number_of(&all.papers, name_cell(&all.file, SUBMISSION));
        bid.word = word_of(&all.file);
        all.bids = with_one_more(all.bids, all.count, sizeof bid);
        all.bids[all.count++] = bid;
    }
    if (all.count == 0) fail_at(&all.file.text, "there are no bids");
    note_look_alikes(&all.reviewers, path, "reviewers");
    note_look_alikes(&all.papers, path, "papers");
    qsort(all.bids, all.count, sizeof *all.bids, by_pair_and_line);
    /* Taking either of two bids could send a paper to someone with a conflict. */
    for (const Bid *bid = all.bids + 1; bid < all.bids + all.count; bid++) {
        if (by_pair(bid - 1, bid) != 0 || bid[-1].word == bid->word) continue;
        all.file.text.line_number = bid->line;
        fail_at(&all.file.text, "%s bids %s on %s, but %s in line %zu", all.reviewers.names[bid->reviewer],
                WORDS[bid->word], all.papers.names[bid->paper], WORDS[bid[-1].word], bid[-1].line);
    }
    return all;
}

/* A reviewer is a server. A paper is a client, with a list of its own. */
static matchpool_balancer *new_balancer(const Conference *all) {
    matchpool_balancer *balancer;
    must(NULL, matchpool_balancer_new(all->reviewers.count, 1, &balancer));
    must(balancer, matchpool_balancer_set_per_zone(balancer, REVIEWS));
    uint32_t *reviewers = resized(NULL, all->count, sizeof *reviewers), *costs = resized(NULL, all->count, sizeof *costs);
    const Bid *bid = all->bids;
    for (uint32_t paper = 0; paper < all->papers.count; paper++) {
        size_t willing = 0;
        for (; bid < all->bids + all->count && bid->paper == paper; bid++) {
            if (bid->word <= MAYBE) reviewers[willing] = bid->reviewer, costs[willing++] = bid->word;
        }
        must(balancer, matchpool_balancer_set_list(balancer, paper, reviewers, costs, willing));
        must(balancer, matchpool_balancer_set_client(balancer, paper, paper, REVIEWS));
    }
    free(reviewers);
    free(costs);
    return balancer;
}

static void print_cell(const char *text, char end) {
    bool needs_quotes = strpbrk(text, ",\"\n") != NULL;
    if (needs_quotes) putchar('"');
    for (; *text != '\0'; text++) {
        if (*text == '"') putchar('"');
        putchar(*text);
    }
    if (needs_quotes) putchar('"');
    putchar(end);
}

static void print_assignment(const Conference *all, const matchpool_balancer *balancer) {
    puts("submission,reviewer,bid");
    for (uint32_t paper = 0; paper < all->papers.count; paper++) {
        uint32_t reviewers[REVIEWS];
        size_t count;
        must(balancer, matchpool_balancer_query(balancer, paper, reviewers, REVIEWS, &count));
        for (size_t i = 0; i < count; i++) {
            Bid pair = {.paper = paper, .reviewer = reviewers[i]};
            const Bid *bid = bsearch(&pair, all->bids, all->count, sizeof pair, by_pair);
            print_cell(all->papers.names[paper], ',');
            print_cell(all->reviewers.names[reviewers[i]], ',');
            puts(WORDS[bid->word]);
        }
        if (count < REVIEWS) fprintf(stderr, "%s has only %zu of %d reviewers\n", all->papers.names[paper], count, REVIEWS);
    }
}

int main(int count, char **arguments) {
    uint64_t most = 0;
    if (count != 2 && !(count == 3 && parse_whole(arguments[2], &most) && most <= UINT32_MAX)) {
        fail("usage: reviewers BIDS.csv [MOST_PAPERS_FOR_A_REVIEWER]");
    }
    Conference all = read_bids(arguments[1]);
    matchpool_balancer *balancer = new_balancer(&all);
    if (count == 3) {
        must(balancer, matchpool_balancer_set_goal(balancer, MATCHPOOL_GOAL_CHEAP, 0));
        must(balancer, matchpool_balancer_set_capacity(balancer, MATCHPOOL_ALL_SERVERS, (uint32_t)most));
    }
    size_t steps;
    must(balancer, matchpool_balancer_plan(balancer, NULL, &steps));
    must(balancer, matchpool_balancer_apply(balancer, steps));

    print_assignment(&all, balancer);
    matchpool_outlook outlook = outlook_of(balancer, MATCHPOOL_WHEN_NOW);
    fprintf(stderr, "%" PRIu64 " reviews of %" PRIu32 " papers, %" PRIu64 " on a maybe; %" PRIu32 " reviewers with %" PRIu32
            " to %" PRIu32 " each\n", outlook.placed, all.papers.count, outlook.cost, all.reviewers.count,
            outlook.least_load, outlook.greatest_load);

    matchpool_balancer_free(balancer);
    free(all.bids);
    free_names(&all.papers);
    free_names(&all.reviewers);
    close_text(&all.file.text);
    return fflush(stdout) == 0 ? 0 : 1;
}
