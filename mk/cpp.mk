# make test-cpp  include/matchpool.hpp, compiled without exceptions

CPP_TESTS := $(addprefix $(TARGET)/tests-cpp/,pool table prober)
CPP_HEADERS := $(wildcard include/matchpool.h* include/matchpool/*.hpp)
CPP_COMPILE := $(CXX) -std=c++17 $(WARNINGS) -fno-exceptions -fno-rtti -Iinclude

.PHONY: test-cpp

test: test-cpp

test-cpp: $(CPP_TESTS)
	for test in $^; do $(RUN_WITH) $$test || exit 1; done
	sh tests/cpp/refusals.sh $(CPP_COMPILE)

$(TARGET)/tests-cpp/%: tests/cpp/%.cpp tests/cpp/check.hpp $(CPP_HEADERS) | library
	@mkdir -p $(@D)
	$(CPP_COMPILE) $(CXXFLAGS) $< -o $@ $(LINK_MATCHPOOL)
