# The pinned tools that the checks need beside Go. Each is installed into
# .tools on first use, so that none is in go.mod or on the machine.
GOLANGCI_LINT_VERSION := v2.15.0
CFN_LINT_VERSION      := 1.58.0

TOOLS         := $(CURDIR)/.tools
GOLANGCI_LINT := $(TOOLS)/golangci-lint-$(GOLANGCI_LINT_VERSION)/golangci-lint
CFN_LINT      := $(TOOLS)/cfn-lint-$(CFN_LINT_VERSION)/bin/cfn-lint

# $(call venv,REQUIREMENT) installs a Python tool in an environment of its own.
venv = python3 -m venv $(dir $(@D)) && $(@D)/pip install --quiet --disable-pip-version-check '$(1)'

$(GOLANGCI_LINT):
	GOBIN=$(@D) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION)

$(CFN_LINT):
	$(call venv,cfn-lint==$(CFN_LINT_VERSION))
