# SPDX-License-Identifier: GPL-2.0-only
# Installing, for the top Makefile and for debian/rules. See Documentation/site/install.md.

VERSION := $(shell sed -n '1s/.*(\(.*\)).*/\1/p' debian/changelog)
PREFIX ?= /usr/local
PARTS ?= drivers doord doormqtt doorweb
# systemd and udev look under these two prefixes only.
SYSTEMDIR ?= $(if $(filter /usr,$(PREFIX)),/usr,/usr/local)/lib
UNITDIR ?= $(SYSTEMDIR)/systemd/system
UDEVDIR ?= $(SYSTEMDIR)/udev/rules.d
DKMS ?= $(if $(DESTDIR)$(wildcard /usr/sbin/dkms /usr/bin/dkms),yes,no)
KVERSION ?= $(shell cat $(KDIR)/include/config/kernel.release 2>/dev/null || uname -r)

system := userspace/system
helpers := $(PREFIX)/libexec/doorwire
manual := $(PREFIX)/share/doc/doorwire
dkms_source := /usr/src/doorwire-$(VERSION)
hook := /etc/kernel/postinst.d/zz-doorwire
modules := scramblepad wiegand em4100
with_dkms := $(filter yes,$(DKMS))

# A part is a list of MODE:SOURCE:DESTINATION, which both install and uninstall read.
# $(call into,MODE,SOURCES,FOLDER)
into = $(foreach file,$(2),$(1):$(file):$(3)/$(notdir $(file)))
# $(call tree,FOLDER,FIND_TESTS,DESTINATION)
tree = $(foreach file,$(shell find $(1) -type f $(2) -printf '%P '),644:$(1)/$(file):$(3)/$(file))
man_pages = $(foreach page,$(wildcard $(1:%=Documentation/man/%.[1-8])), \
	644:$(page):$(PREFIX)/share/man/man$(subst .,,$(suffix $(page)))/$(notdir $(page)))
program = 755:$(BUILD)/bin/$(1):$(PREFIX)/bin/$(1) $(call man_pages,$(1)) \
	644:$(system)/completion.bash:$(PREFIX)/share/bash-completion/completions/$(1)
service = $(call program,$(1)) 644:$(system)/$(1).sysusers:$(SYSTEMDIR)/sysusers.d/$(1).conf \
	644:$(wildcard userspace/*/$(1).service):$(UNITDIR)/$(1).service

drivers_files = \
	$(call into,644,$(patsubst %,$(BUILD)/overlays/%.dtbo,$(modules) door),$(PREFIX)/share/doorwire/overlays) \
	$(call into,755,$(system)/firmware-overlays $(system)/rescan-devices,$(helpers)) \
	$(call into,644,kernel/include/uapi/doorwire.h,$(PREFIX)/include) \
	$(call into,644,$(system)/61-doorwire-readers.rules,$(UDEVDIR)) \
	644:$(system)/readers.sysusers:$(SYSTEMDIR)/sysusers.d/doorwire-readers.conf \
	755:$(system)/kernel-hook:$(hook) \
	$(if $(with_dkms),$(dkms_files),$(module_files))
dkms_files = $(call tree,kernel,\( -name '*.[ch]' -o -name Kbuild \) ! -path '*/tests/*',$(dkms_source)) \
	644:$(system)/dkms.conf:$(dkms_source)/dkms.conf
module_files = $(call into,644,$(modules:%=$(BUILD)/modules/%.ko),/lib/modules/$(KVERSION)/updates)
doord_files = $(call service,doord) $(call program,doorctl) $(call man_pages,doorwire*) \
	$(call into,644,$(system)/61-doorwire-doors.rules,$(UDEVDIR)) \
	644:$(system)/modules-load.conf:$(SYSTEMDIR)/modules-load.d/doorwire.conf \
	$(call tree,Documentation,! -path '*/man/*',$(manual))
doormqtt_files = $(call service,doormqtt)
doorsync_files = $(call service,doorsync)
doorweb_files = $(call service,doorweb)

# $(call put,ENTRIES); $(call take,ENTRIES)
put = printf '%s\n' $(1) | while IFS=: read -r mode from to; do \
	install -D -m $$mode $$from "$(DESTDIR)$$to" || exit; done
take = printf '%s\n' $(1) | while IFS=: read -r mode from to; do rm -f "$(DESTDIR)$$to"; done
# $(call localise,FILE): its source names the packages' paths, and no version.
localise = sed -i -e 's|/usr/bin/door|$(PREFIX)/bin/door|' -e 's|/usr/libexec/doorwire|$(helpers)|' \
	-e 's|\#MODULE_VERSION\#|$(VERSION)|' "$(DESTDIR)$(1)"
# $(call prune,FOLDERS): remove what is empty of them.
prune = for folder in $(1); do [ ! -d "$(DESTDIR)$$folder" ] || \
	find "$(DESTDIR)$$folder" -type d -empty -delete; done
# $(call config,MODE,FILE): the user's own is never replaced or removed.
config = [ -e "$(DESTDIR)/etc/doorwire/$(notdir $(2))" ] || \
	install -D -m $(1) $(2) "$(DESTDIR)/etc/doorwire/$(notdir $(2))"

# These start a line that acts on this machine, and so must not run with DESTDIR.
live := $(if $(DESTDIR),exit 0;)
booted := $(live) [ ! -d /run/systemd/system ] ||
add_users = $(live) systemd-sysusers $(SYSTEMDIR)/sysusers.d/$(1).conf

services := doord doormqtt doorweb doorsync
.PHONY: install uninstall deb man not-packaged \
	$(foreach part,drivers $(services),install-$(part) uninstall-$(part))

install: ## Install everything, and start doord (PREFIX=, DESTDIR=, PARTS=, DKMS=no)
	@for part in $(PARTS); do $(MAKE) install-$$part || exit; done
	@$(live) $(if $(filter drivers,$(PARTS)),$(system)/check-drivers,:)

uninstall: ## Remove what install put there, but for the settings and the database
	@for part in $(foreach part,doorsync doorweb doormqtt doord drivers,$(filter $(part),$(PARTS))); do \
		$(MAKE) uninstall-$$part || exit; done

deb: ## Build Debian packages into build/deb
	rm -rf $(BUILD)/deb
	mkdir -p $(BUILD)/deb/doorwire
	cp -a COPYING Documentation Makefile $(wildcard README.md) debian dts-overlays kernel userspace \
		$(BUILD)/deb/doorwire
	cd $(BUILD)/deb/doorwire && MAKEFLAGS= dpkg-buildpackage --no-sign \
		$$(pkg-config --exists libnats || echo --build-profiles=pkg.doorwire.nosync)

# The page is kept in git, because a cross-built doorctl cannot run here.
man: ## Write doorctl's man page again, from its table of commands
	@$(MAKE) -s userspace PROGRAMS=doorctl
	$(BUILD)/bin/doorctl --man-page >$(BUILD)/doorctl.1
	cp $(BUILD)/doorctl.1 Documentation/man/doorctl.1

not-packaged:
	@$(live) ! dpkg-query -W -f '$${db:Status-Status}' doorwire-dkms 2>/dev/null | grep -qx installed || \
		{ echo "Doorwire's Debian packages are installed here: use apt, or remove them." >&2; exit 1; }

install-drivers: not-packaged overlays $(if $(with_dkms),,modules)
	@echo "  INSTALL drivers"
	@$(call put,$(drivers_files))
	@$(call localise,$(hook))
	@$(if $(with_dkms),$(call localise,$(dkms_source)/dkms.conf))
	@$(live) $(if $(with_dkms),$(system)/dkms-register $(VERSION),depmod $(KVERSION))
	@$(live) $(if $(with_dkms),:,echo "Without DKMS, install again after every kernel upgrade.")
	@DESTDIR="$(DESTDIR)" "$(DESTDIR)$(helpers)/firmware-overlays" install
	@$(call add_users,doorwire-readers)
	@$(live) $(helpers)/rescan-devices

uninstall-drivers: not-packaged
	@echo "  REMOVE  drivers"
	@$(live) $(system)/dkms-register
	@tool="$(DESTDIR)$(helpers)/firmware-overlays"; \
		[ ! -x "$$tool" ] || DESTDIR="$(DESTDIR)" "$$tool" remove
	@$(call take,$(drivers_files) $(dkms_files) $(module_files))
	@$(call prune,$(dkms_source) $(helpers) $(PREFIX)/share/doorwire)
	@$(live) [ ! -d /lib/modules/$(KVERSION) ] || depmod $(KVERSION)

# $(call install_service,NAME,PROGRAMS,CONFIG_MODE,CONFIG)
define install_service
+@$(MAKE) -s userspace PROGRAMS="$(2)"
@echo "  INSTALL $(2)"
@$(call put,$($(1)_files))
@$(call localise,$(UNITDIR)/$(1).service)
@$(call config,$(3),userspace/$(1)/$(4))
@$(call add_users,$(1))
@$(booted) systemctl daemon-reload
endef

$(services:%=install-%): not-packaged

install-doord:
	$(call install_service,doord,doord doorctl,644,doorwire.conf)
	@$(booted) modprobe ledtrig-pattern
	@$(live) [ ! -x $(helpers)/rescan-devices ] || $(helpers)/rescan-devices
	@$(live) systemctl enable doord.service
	@$(booted) systemctl restart doord.service

# The settings of these two may hold a server's password.
install-doormqtt:
	$(call install_service,doormqtt,doormqtt,640,doormqtt.conf)
	@$(live) chgrp doormqtt /etc/doorwire/doormqtt.conf
	@$(booted) systemctl try-restart doormqtt.service

install-doorsync:
	$(call install_service,doorsync,doorsync,640,doorsync.conf)
	@$(live) chgrp doorsync /etc/doorwire/doorsync.conf
	@$(booted) systemctl try-restart doorsync.service

install-doorweb:
	$(call install_service,doorweb,doorweb,644,doorweb.conf)
	@$(booted) systemctl try-restart doorweb.service

$(services:%=uninstall-%): uninstall-%: not-packaged
	@echo "  REMOVE  $*"
	@$(booted) [ ! -e $(UNITDIR)/$*.service ] || systemctl stop $*.service
	@$(live) [ ! -e $(UNITDIR)/$*.service ] || systemctl disable $*.service
	@$(call take,$($*_files))
	@$(call prune,$(manual))
	@$(booted) systemctl daemon-reload
