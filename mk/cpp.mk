# make test-cpp  include/matchpool.hpp. Handles whose tests need no exceptions are compiled without them.

CPP_PLAIN_TESTS := $(addprefix $(TARGET)/tests-cpp/,pool table prober balancer)
CPP_THROWING_TESTS := $(addprefix $(TARGET)/tests-cpp/,habits concurrent finder)
CPP_HEADERS := $(wildcard include/matchpool.h* include/matchpool/*.hpp)
CPP_COMPILE := $(CXX) -std=c++17 $(WARNINGS) -fno-rtti -pthread

.PHONY: test-cpp

test: test-cpp

test-cpp: $(CPP_PLAIN_TESTS) $(CPP_THROWING_TESTS)
	for test in $^; do $(RUN_WITH) $$test || exit 1; done
	sh tests/cpp/refusals.sh $(CPP_COMPILE)

$(CPP_PLAIN_TESTS): CPP_EXCEPTIONS := -fno-exceptions

$(TARGET)/tests-cpp/%: tests/cpp/%.cpp tests/cpp/check.hpp $(CPP_HEADERS) | library
	@mkdir -p $(@D)
	$(CPP_COMPILE) $(CPP_EXCEPTIONS) -Iinclude $(CXXFLAGS) $< -o $@ $(LINK_MATCHPOOL)
