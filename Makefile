# `make demo` and `make test` need nothing run before them on Debian. See docs/development.md.

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
SUDO := $(if $(filter 0,$(shell id -u)),,sudo)

TEST_PACKAGES := chromium chromium-driver espeak-ng ffmpeg fluidsynth gcc git imagemagick libc6-dev \
	sonic-visualiser timgm6mb-soundfont vamp-examples vamp-plugin-sdk fonts-vlgothic xdotool xvfb \
	libasound2-plugins libportaudio2 pulseaudio pulseaudio-utils
RELEASE_PACKAGES := audacity libc6-arm64-cross musescore3 npm qemu-user wine wine64 \
	firefox-esr gstreamer1.0-libav gstreamer1.0-plugins-good webkit2gtk-driver
RELEASE_CHECKS := $(patsubst tests/release/check_%.py,check-%,$(wildcard tests/release/check_*.py))
TARGETS := linux-x86_64 linux-arm64 macos-x86_64 macos-arm64 windows-x86_64
BUILT_FROM := pyproject.toml $(wildcard plugins/*.[ch] plugins/*.py)

# The tests run side by side, and BLAS threads would only fight over the cores.
export OMP_NUM_THREADS := 1
export OPENBLAS_NUM_THREADS := 1
# Without cached bytecode, every process that a test starts would compile NumPy afresh.
unexport PYTHONDONTWRITEBYTECODE

# Installs those of the Debian packages $(1) that are missing.
define apt_install
	@missing=$$(for package in $(1); do \
		dpkg-query -W -f '$${Status}' $$package 2>/dev/null | grep -q ' installed' || echo $$package; \
	done); \
	[ -z "$$missing" ] || { $(SUDO) apt-get -qq update && $(SUDO) env DEBIAN_FRONTEND=noninteractive \
		apt-get -qq install --no-install-recommends $$missing; }
endef

.PHONY: demo test docs lint generated wheels release-check test-tools release-tools clean
.NOTPARALLEL:

demo: $(VENV)/.package
	$(BIN)/python -m tools.demo_piece out/demo.wav
	$(BIN)/chordplugins analyse out/demo.wav
	$(BIN)/chordplugins analyse out/demo.wav -o out/demo.jams
	$(BIN)/chordplugins analyse out/demo.wav -o out/demo.html
	@echo "Open out/demo.html in a browser to play along."

test: lint docs
	$(BIN)/pytest -n 2 --dist worksteal

# The manual as a site, in site/. A broken link, or a docstring that does not parse, is an error.
docs: $(VENV)/.docs
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict

lint: test-tools
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/biome check --error-on-warnings

# rdf/ and docs/reference.md, from the plugins' declarations.
generated: $(VENV)/.package
	$(BIN)/python -m tools.generate

wheels: | $(BIN)/pip
	$(BIN)/pip install --quiet build
	$(BIN)/python -m build --sdist
	for target in $(TARGETS); do \
		CHORDPLUGINS_TARGET=$$target $(BIN)/python -m build --wheel || exit; \
	done

release-check: $(RELEASE_CHECKS)

check-%: tests/release/check_%.py release-tools
	$(BIN)/pytest -v -s $<

check-fuzzing: tests/release/check_fuzzing.py test-tools
	$(BIN)/pip install --quiet --editable '.[fuzz]'
	$(BIN)/pytest -v -s $<

test-tools: $(VENV)/.tests
	$(call apt_install,$(TEST_PACKAGES))

release-tools: test-tools
	$(call apt_install,$(RELEASE_PACKAGES))

$(BIN)/pip:
	$(if $(shell $(PYTHON) -c 'import ensurepip' 2>/dev/null && echo yes),,$(call apt_install,python3-venv))
	$(PYTHON) -m venv $(VENV)

$(VENV)/.package: $(BUILT_FROM) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	$(BIN)/python -m compileall -q chordplugins
	@touch $@

$(VENV)/.docs: $(BUILT_FROM) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[docs]'
	@touch $(VENV)/.package $@

$(VENV)/.tests: $(BUILT_FROM) | $(BIN)/pip
	$(BIN)/pip install --quiet --no-compile --editable '.[test]'
	$(BIN)/python -m compileall -q chordplugins
	@touch $(VENV)/.package $(VENV)/.docs $@

clean:
	rm -rf $(VENV) chordplugins/host/native dist out site
