TARGET := $(or $(CARGO_TARGET_DIR),target)
COMMAND := $(TARGET)/release/halfway
BUNDLE := $(TARGET)/bundle/Halfway.ofx.bundle
DRAW := $(TARGET)/release/examples/draw-pair
DEMO := $(TARGET)/demo
NATRON_CHECKS := $(TARGET)/natron

# Where hosts look for plug-ins.
ifeq ($(shell uname -s),Darwin)
PLUGIN_DIR ?= /Library/OFX/Plugins
else
PLUGIN_DIR ?= /usr/OFX/Plugins
endif

.PHONY: bundle build demo dist drawing generated install pictures test test-natron

bundle: build
	model=$$("$(COMMAND)" model) && SUBJECT_MODEL=$$("$(COMMAND)" model --subject) scripts/bundle.sh "$(TARGET)/release" "$$model" "$(BUNDLE)"

build:
	cargo build --release --locked

drawing:
	cargo build --release --locked --package halfway-demo --example draw-pair

# make demo [FROM=a.png TO=b.png]
demo: build drawing
	scripts/setup.sh run "$(COMMAND)"
	mkdir -p "$(DEMO)"
ifeq ($(FROM)$(TO),)
	"$(DRAW)" "$(DEMO)"
else
	@test -n "$$FROM" -a -n "$$TO" || { echo "make demo needs both FROM and TO, or neither" >&2; exit 2; }
endif
	"$(COMMAND)" render "$${FROM:-$(DEMO)/from.png}" "$${TO:-$(DEMO)/to.png}" \
		--frames 60 --loop --overshoot 0.6 --hold-framing -o "$(DEMO)/morph.gif"
	@echo "Open $(DEMO)/morph.gif"

# Writes this system's archive to $(TARGET)/dist.
dist:
	scripts/dist.sh

install: bundle
	@mkdir -p "$(DESTDIR)$(PLUGIN_DIR)" 2>/dev/null && test -w "$(DESTDIR)$(PLUGIN_DIR)" || as_root=sudo; \
	$$as_root env SUBJECT_MODEL="$(BUNDLE)/Contents/Resources/sam2.1-hiera-tiny/model.safetensors" \
		scripts/bundle.sh "$(TARGET)/release" "$(BUNDLE)/Contents/Resources/dinov2-small/model.safetensors" \
		"$(DESTDIR)$(PLUGIN_DIR)/Halfway.ofx.bundle"
	@echo "Installed $(DESTDIR)$(PLUGIN_DIR)/Halfway.ofx.bundle"

# Remakes the manual's pictures.
pictures: build drawing
	scripts/pictures.sh "$(COMMAND)" "$(DRAW)" docs/pictures

# The tests share a cache on disk, which starts empty and is not the user's.
test: export HALFWAY_DISK_CACHE := $(abspath $(TARGET))/tmp/results
test:
	rm -rf "$$HALFWAY_DISK_CACHE"
	scripts/setup.sh test
	cargo test --locked --no-run
	"$(TARGET)/debug/halfway" model
	# Without the second model, the tests that need it are listed as ignored.
	cargo test --locked -- $$("$(TARGET)/debug/halfway" model --subject >/dev/null && echo --include-ignored)

# make test-natron NATRON=folder [FROM=a.jpg TO=b.jpg] [BUNDLES=an unpacked archive]
test-natron: export HALFWAY_DISK_CACHE := $(abspath $(NATRON_CHECKS))/results
test-natron:
	@python3 -B tests/natron/run.py --ready
	$(MAKE) drawing $(if $(BUNDLES),,bundle)
	rm -rf "$$HALFWAY_DISK_CACHE"
	mkdir -p "$(NATRON_CHECKS)"
	"$(DRAW)" "$(NATRON_CHECKS)"
	OFX_PLUGIN_PATH="$(abspath $(or $(BUNDLES),$(TARGET)/bundle))$${OFX_PLUGIN_PATH:+:$$OFX_PLUGIN_PATH}" NATRON_CHECKS="$(NATRON_CHECKS)" \
		python3 -B tests/natron/run.py

# Rewrites the files that are generated from the code. The tests fail while one is stale.
generated:
	HALFWAY_REGENERATE=1 cargo test --locked generates
