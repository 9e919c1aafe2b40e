package matchpool_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	// The handles that the package leaves out, what only C can get wrong, and the header's own version and guard.
	leftOut = regexp.MustCompile(
		`(?i)^matchpool_((table|finder|concurrent|hindsight|planner|version)_|(no_slot|err_null|h)$)`)

	declared  = regexp.MustCompile(`(?m)^(?:[a-z][^(\n]*[ *](matchpool_\w+)\(|#define (MATCHPOOL_\w+))`)
	goComment = regexp.MustCompile(`(?m)//.*$|^#cgo.*$`)
	used      = regexp.MustCompile(`\b(?:(matchpool_\w+)\(|C\.(MATCHPOOL_\w+))`)
)

func names(pattern *regexp.Regexp, text []byte) (found []string) {
	for _, match := range pattern.FindAllSubmatch(text, -1) {
		found = append(found, string(match[1])+string(match[2]))
	}
	return found
}

func lacking(header []byte) []string {
	var wrapped []string
	for _, file := range append(must(filepath.Glob("*.go")), "callbacks.c") {
		if !strings.HasSuffix(file, "_test.go") {
			wrapped = append(wrapped, names(used, goComment.ReplaceAll(must(os.ReadFile(file)), nil))...)
		}
	}
	return slices.DeleteFunc(names(declared, header), func(name string) bool {
		return leftOut.MatchString(name) || slices.Contains(wrapped, name)
	})
}

func TestThePackageHasAllOfTheHeader(t *testing.T) {
	folder := must(exec.Command("pkg-config", "--variable=includedir", "matchpool").Output())
	header := must(os.ReadFile(filepath.Join(strings.TrimSpace(string(folder)), "matchpool.h")))
	if found := names(declared, header); !slices.Contains(found, "matchpool_balancer_plan") {
		t.Fatal("the header was misread:", found)
	}
	shows(t, "[]", lacking(header))

	gained := "matchpool_status matchpool_prober_guess(struct matchpool_prober *prober);\n#define MATCHPOOL_GOAL_ODD 3\n"
	shows(t, "[matchpool_prober_guess MATCHPOOL_GOAL_ODD]", lacking(append(header, gained...)))
}
