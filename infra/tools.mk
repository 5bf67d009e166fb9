# The pinned tools that the checks need beside Go. Each is installed into
# .tools on first use, so that none is in go.mod or on the machine.
GOLANGCI_LINT_VERSION := v2.15.0
CFN_LINT_VERSION      := 1.58.0
SAM_VERSION           := 1.170.0
MOTO_VERSION          := 5.2.5
RIE_VERSION           := v0.0.0-20261030222936-bef5c4ba774d

TOOLS         := $(CURDIR)/.tools
GOLANGCI_LINT := $(TOOLS)/golangci-lint-$(GOLANGCI_LINT_VERSION)/golangci-lint
CFN_LINT      := $(TOOLS)/cfn-lint-$(CFN_LINT_VERSION)/bin/cfn-lint
SAM           := $(TOOLS)/sam-$(SAM_VERSION)/bin/sam
MOTO          := $(TOOLS)/moto-$(MOTO_VERSION)/bin/moto_server
RIE           := $(TOOLS)/rie-$(RIE_VERSION)/aws-lambda-rie

# $(call venv,REQUIREMENT) installs a Python tool in an environment of its own.
venv = python3 -m venv $(dir $(@D)) && $(@D)/pip install --quiet --disable-pip-version-check '$(1)'

$(GOLANGCI_LINT):
	GOBIN=$(@D) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION)

$(CFN_LINT):
	$(call venv,cfn-lint==$(CFN_LINT_VERSION))

$(SAM):
	$(call venv,aws-sam-cli==$(SAM_VERSION))

$(MOTO):
	$(call venv,moto[server]==$(MOTO_VERSION))

$(RIE):
	GOBIN=$(@D) go install github.com/aws/aws-lambda-runtime-interface-emulator/cmd/aws-lambda-rie@$(RIE_VERSION)
