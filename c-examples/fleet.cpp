// A bakery's morning: three vans, twelve shops, each with its crates and the time at which it opens.
// This judges the round that the drivers are used to, and then plans one that keeps the rules.
#include <atsp.hpp>

#include <cstdio>

struct Shop {
    const char *name;
    double east, north, crates, opens;
};

// City 0 is the bakery. Places are in kilometres, and times in minutes after five o'clock.
const std::vector<Shop> shops = {
    {"bakery", 0, 0, 0, 0},     {"station", 2, 1, 14, 45},  {"market", 3, -2, 9, 120}, {"school", -4, 3, 12, 150},
    {"harbour", 8, 2, 7, 60},   {"clinic", -2, -5, 10, 90}, {"mill", -7, 1, 6, 120},   {"hotel", 5, 6, 11, 60},
    {"campus", -3, 7, 13, 150}, {"arcade", 1, -6, 5, 150},  {"quay", 9, -1, 8, 120},   {"barracks", -6, -4, 9, 90},
    {"garden", 1, 8, 4, 150},
};

void print(const char *title, const atsp::Result &plan) {
    std::printf("%s: %.1f km\n", title, plan.parts.arcs);
    for (const atsp::Route &route : plan.routes) {
        if (route.cities.empty()) continue;
        std::printf("  %2.0f crates, back after %3.0f minutes:", route.peak_load[0], *route.end_time);
        for (const atsp::City shop : route.cities) std::printf(" %s", shops[shop].name);
        std::printf("\n");
    }
    for (const atsp::Violation &violation : plan.violations) std::printf("  but %s\n", violation.message.c_str());
}

int main() {
    std::vector<std::array<double, 2>> places;
    std::vector<std::string> names;
    for (const Shop &shop : shops) {
        places.push_back({shop.east, shop.north});
        names.push_back(shop.name);
    }
    auto town = atsp::Instance::from_points(places, "manhattan");
    town.set_names(names);
    town.set_speed(0.5);
    for (atsp::City shop = 1; shop < static_cast<atsp::City>(shops.size()); ++shop) {
        town.set_demand(shop, shops[shop].crates);
        town.set_service_time(shop, 8);
        town.set_window(shop, 0, shops[shop].opens);
    }
    town.add_vehicles(atsp::Vehicle(0, 0).capacity(40).shift(0, 180), 3);

    const atsp::Routes habit = {{1, 7, 4, 10, 2}, {5, 11, 9}, {6, 3, 8, 12}};
    const atsp::Result before = atsp::evaluate_routes(town, habit);
    print("by habit", before);

    const atsp::Result best = atsp::solve(town, atsp::Options().start_routes(habit));
    print("planned", best);
    return !before.violations.empty() && atsp::evaluate(town, best.tour).violations.empty() ? 0 : 1;
}
