/* Dispatches rides to drivers who may decline, under each strategy, and prints the mean fares beside the LP's bound.
 *
 *     ride_dispatch [SHIFTS [RIDERS]]
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "matchpool.h"

enum { DRIVERS = 8, ZONES = 4 };

/* Where on one long road riders ask for a ride, how often, at what fare, and how many offers they will wait for. */
static const struct zone {
    double place, share, fare, patience;
} zones[ZONES] = {
    {1.0, 0.45, 7.0, 2},  /* the old town */
    {3.0, 0.30, 12.0, 2}, /* the station */
    {5.0, 0.15, 20.0, 3}, /* the suburbs */
    {7.0, 0.10, 45.0, 3}, /* the airport */
};

static void check(const matchpool_prober *prober, matchpool_status status) {
    if (status >= 0) return;
    fprintf(stderr, "ride_dispatch: %s\n", prober ? matchpool_prober_message(prober) : matchpool_status_text(status));
    exit(1);
}

static double uniform(uint64_t *state) {
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (double)(*state >> 11) / 0x1p53;
}

/* Driver i waits at place i. The further the rider, the less likely a yes, and the more fuel comes off the fare. */
static void offers_for(const struct zone *zone, matchpool_edge edges[DRIVERS]) {
    for (uint32_t driver = 0; driver < DRIVERS; driver++) {
        double distance = fabs(zone->place - driver);
        edges[driver] = (matchpool_edge){
            .server = driver, .probability = 0.8 / (1 + distance), .weight = zone->fare - distance / 2, .cost = 1};
    }
}

/* One forecast stands for all riders, so zone i is row i. Gives the most that any dispatcher can expect. */
static double forecast(matchpool_prober *prober) {
    matchpool_edge edges[DRIVERS];
    double bound;
    for (const struct zone *zone = zones; zone < zones + ZONES; zone++) {
        offers_for(zone, edges);
        check(prober, matchpool_prober_expect_all(prober, zone->share, edges, DRIVERS, zone->patience, NULL));
    }
    check(prober, matchpool_prober_solve(prober, &bound));
    return bound;
}

static void serve_a_rider(matchpool_prober *prober, bool has_forecast, uint64_t *riders, uint64_t *answers) {
    matchpool_edge edges[DRIVERS];
    matchpool_status status;
    uint32_t row = 0, driver;
    for (double left = uniform(riders); row + 1 < ZONES && left >= zones[row].share; row++) left -= zones[row].share;
    offers_for(&zones[row], edges);

    check(prober, has_forecast ? matchpool_prober_arrive_as(prober, row)
                               : matchpool_prober_arrive(prober, edges, DRIVERS, zones[row].patience));
    while ((status = matchpool_prober_next(prober, &driver)) == MATCHPOOL_OK) {
        bool accepted = uniform(answers) < edges[driver].probability; /* Here you would ask the driver. */
        check(prober, matchpool_prober_report(prober, accepted));
    }
    check(prober, status);
}

/* Every strategy meets the same riders. */
static double mean_fares(matchpool_prober *prober, bool has_forecast, long shifts, long count) {
    uint64_t riders = 1, answers = 2;
    double total = 0, earned;
    for (long shift = 0; shift < shifts; shift++) {
        check(prober, matchpool_prober_restart(prober, (uint64_t)shift));
        for (long rider = 0; rider < count; rider++) serve_a_rider(prober, has_forecast, &riders, &answers);
        check(prober, matchpool_prober_weight_earned(prober, &earned));
        total += earned;
    }
    return total / (double)shifts;
}

/* 0 unless the text is a number from 1 to `most`. */
static long number_up_to(const char *text, long most) {
    char *end;
    long number = strtol(text, &end, 10);
    return *end || number < 1 || number > most ? 0 : number;
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        matchpool_strategy strategy;
        bool has_forecast;
    } dispatchers[] = {
        {"PRICED", MATCHPOOL_STRATEGY_PRICED, true},
        {"PLAN", MATCHPOOL_STRATEGY_PLAN, true},
        {"RCRS", MATCHPOOL_STRATEGY_RCRS, true},
        {"OCRS", MATCHPOOL_STRATEGY_OCRS, true},
        {"GREEDY", MATCHPOOL_STRATEGY_GREEDY, false},
        {"SECRETARY", MATCHPOOL_STRATEGY_SECRETARY, false},
    };
    long shifts = argc > 1 ? number_up_to(argv[1], 1000000) : 200, riders = argc > 2 ? number_up_to(argv[2], 1000) : 16;
    if (argc > 3 || !shifts || !riders) {
        fputs("usage: ride_dispatch [SHIFTS [RIDERS]], with 1 to 1000000 shifts of 1 to 1000 riders\n", stderr);
        return 1;
    }

    double bound = 0;
    printf("%d drivers, %ld riders a shift, %ld shifts\n", DRIVERS, riders, shifts);
    printf("%-10s %7s %9s %6s\n", "strategy", "earned", "LP bound", "share");
    for (size_t i = 0; i < sizeof dispatchers / sizeof *dispatchers; i++) {
        matchpool_prober *prober;
        check(NULL, matchpool_prober_new(dispatchers[i].strategy, DRIVERS, (uint32_t)riders, 0, &prober));
        if (dispatchers[i].has_forecast) bound = forecast(prober);
        double earned = mean_fares(prober, dispatchers[i].has_forecast, shifts, riders);
        printf("%-10s %7.2f %9.2f %6.3f\n", dispatchers[i].name, earned, bound, earned / bound);
        matchpool_prober_free(prober);
    }
    return 0;
}
