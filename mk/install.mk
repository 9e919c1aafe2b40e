# make install       the libraries, the headers, matchpool.pc and the CMake package; see docs/install.md
# make c-libraries   builds just what that installs; CARGO_BUILD_TARGET and CC choose another platform
# make uninstall     removes what was installed, given the same variables
# make test-install  every way to install and call the library; ROUTES="cmake go" picks some. .ci/tools gets the tools.

PREFIX ?= /usr/local
LIBDIR ?= lib
INCLUDEDIR ?= include
BINDIR ?= bin
LDCONFIG ?= ldconfig
LP ?= 1

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
WITHOUT_LP := $(filter 0,$(LP))
# Without the solver cargo builds elsewhere, so as not to replace the library that the examples and tests use.
INSTALL_TARGET := $(TARGET)$(if $(WITHOUT_LP),/without-lp)
C_LIBRARIES := $(INSTALL_TARGET)$(addprefix /,$(CARGO_BUILD_TARGET))/c-libraries
# Unless a tool was chosen, the one that belongs to the C compiler is used.
CHOSEN_TOOLS := $(foreach tool,AR LD,$(if $(filter-out default,$(origin $(tool))),$(tool)="$($(tool))"))

.PHONY: c-libraries install uninstall test-install

all c-libraries: $(C_LIBRARIES)/built

# The sources are listed so that `sudo make install` after `make` needs no cargo, which root seldom has.
$(C_LIBRARIES)/built: Cargo.toml Cargo.lock build.rs include/matchpool.h packaging/build-libraries.sh \
		packaging/system.sh packaging/system-libraries $(shell find src -name '*.rs')
	CARGO="$(CARGO)" CC="$(CC)" $(CHOSEN_TOOLS) LDFLAGS="$(LDFLAGS)" sh packaging/build-libraries.sh \
		$(INSTALL_TARGET) $(@D) $(VERSION) $(if $(WITHOUT_LP),--no-default-features)
	@touch $@

install: $(C_LIBRARIES)/built

install uninstall:
	@PREFIX="$(PREFIX)" LIBDIR="$(LIBDIR)" INCLUDEDIR="$(INCLUDEDIR)" BINDIR="$(BINDIR)" DESTDIR="$(DESTDIR)" \
		LDCONFIG="$(LDCONFIG)" sh packaging/install.sh $@ $(C_LIBRARIES) $(VERSION)

test-install: $(C_LIBRARIES)/built
	CC="$(CC)" CXX="$(CXX)" WARNINGS="$(WARNINGS)" sh tests/install/run.sh $(TARGET) $(VERSION) $(ROUTES)
