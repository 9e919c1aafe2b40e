package kafka

import (
	"cmp"
	"context"
	"fmt"

	"matchpool"
)

// plan gives the member that should own each partition. racks has each partition's rack by its topic, or is nil.
func (g *group) plan(racks map[string][]string, spread bool) ([]uint32, error) {
	b, err := matchpool.NewBalancer(uint32(len(g.members)), &matchpool.BalancerOptions{SpreadLists: spread})
	if err != nil {
		return nil, err
	}
	defer b.Close()
	for number, m := range g.members {
		if m.weight != 1 {
			err = cmp.Or(err, b.SetWeight(uint32(number), m.weight))
		}
	}
	lists, wishes := g.wishes(racks)
	owners, placements := g.placements()
	if err := cmp.Or(err, b.SetLists(lists), b.SetClients(wishes), b.SetPlacements(placements)); err != nil {
		return nil, fmt.Errorf("describing the group: %w", err)
	}
	steps, err := b.Plan(context.Background())
	for _, step := range steps {
		owners[step.Client] = step.To
	}
	return owners, err
}

// wishes makes a list for the partitions that a topic has in one rack.
func (g *group) wishes(racks map[string][]string) (lists []matchpool.List, wishes []matchpool.Wish) {
	wishes = make([]matchpool.Wish, len(g.claims))
	for _, t := range g.topics {
		// Racks without a subscriber all cost the same, so they share a list and are spread as one.
		served := map[string]bool{}
		rackOf := racks[t.name]
		if rackOf != nil {
			for _, number := range t.subscribers {
				served[g.members[number].rack] = true
			}
		}
		listOf := map[string]uint64{}
		for partition := range t.size {
			rack := ""
			if partition < len(rackOf) && served[rackOf[partition]] {
				rack = rackOf[partition]
			}
			list, known := listOf[rack]
			if !known {
				list = uint64(len(lists))
				listOf[rack] = list
				costs := g.costs(t.subscribers, rack)
				lists = append(lists, matchpool.List{ID: list, Servers: t.subscribers, Costs: costs})
			}
			wishes[t.first+partition] = matchpool.Wish{Client: uint64(t.first + partition), List: list, Copies: 1}
		}
	}
	return lists, wishes
}

func (g *group) costs(subscribers []uint32, rack string) []uint32 {
	if rack == "" {
		return nil
	}
	costs := make([]uint32, len(subscribers))
	for i, number := range subscribers {
		if g.members[number].rack != rack {
			costs[i] = 1
		}
	}
	return costs
}

// placements gives the present owners, both by partition and as the balancer takes them.
func (g *group) placements() (owners []uint32, placements []matchpool.Placement) {
	owners, placements = make([]uint32, len(g.claims)), make([]matchpool.Placement, 0, len(g.claims))
	for partition, claim := range g.claims {
		owners[partition] = nobody
		if claim.made && claim.member != nobody {
			owners[partition] = claim.member
			servers := owners[partition : partition+1]
			placements = append(placements, matchpool.Placement{Client: uint64(partition), Servers: servers})
		}
	}
	return owners, placements
}
