# The pinned tools that the checks need beside Go. Each is installed into
# .tools on first use, so that none is in go.mod or on the machine.
GOLANGCI_LINT_VERSION := v2.15.0
ACTIONLINT_VERSION    := v1.7.12
GOVULNCHECK_VERSION   := v1.10.0
RIE_VERSION           := v0.0.0-20261030222936-bef5c4ba774d
AXE_VERSION           := 4.14.1
AXE_SHA256            := e6b0ce02b84d892e2e33e403485e7f3d6c29e2be6df65daf44d89ba564139745

TOOLS         := $(CURDIR)/.tools
GOLANGCI_LINT := $(TOOLS)/golangci-lint-$(GOLANGCI_LINT_VERSION)/golangci-lint
ACTIONLINT    := $(TOOLS)/actionlint-$(ACTIONLINT_VERSION)/actionlint
GOVULNCHECK   := $(TOOLS)/govulncheck-$(GOVULNCHECK_VERSION)/govulncheck
RIE           := $(TOOLS)/rie-$(RIE_VERSION)/aws-lambda-rie
AXE           := $(TOOLS)/axe-core-$(AXE_VERSION)/package/axe.min.js
CFN_LINT      := $(TOOLS)/cfn-lint/bin/cfn-lint
SAM           := $(TOOLS)/sam/bin/sam
MOTO          := $(TOOLS)/moto/bin/moto_server
SCIM_TESTER   := $(TOOLS)/scim2-tester/bin/activate
OIDC_MOCK     := $(TOOLS)/oidc-provider-mock/bin/oidc-provider-mock

$(GOLANGCI_LINT):
	GOBIN=$(@D) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION)

$(ACTIONLINT):
	GOBIN=$(@D) go install github.com/rhysd/actionlint/cmd/actionlint@$(ACTIONLINT_VERSION)

$(GOVULNCHECK):
	GOBIN=$(@D) go install golang.org/x/vuln/cmd/govulncheck@$(GOVULNCHECK_VERSION)

$(RIE):
	GOBIN=$(@D) go install github.com/aws/aws-lambda-runtime-interface-emulator/cmd/aws-lambda-rie@$(RIE_VERSION)

# npm only fetches it, so none of its scripts run.
$(AXE):
	mkdir -p $(@D)
	cd $(@D)/.. && npm pack --silent axe-core@$(AXE_VERSION) && echo '$(AXE_SHA256)  axe-core-$(AXE_VERSION).tgz' | sha256sum --check --quiet && tar -xzf axe-core-$(AXE_VERSION).tgz

# Each Python tool has an environment of its own, since their dependencies clash.
$(CFN_LINT): infra/python/cfn-lint.txt
$(SAM): infra/python/sam.txt
$(MOTO): infra/python/moto.txt
$(SCIM_TESTER): infra/python/scim2-tester.txt
$(OIDC_MOCK): infra/python/oidc-provider-mock.txt
$(CFN_LINT) $(SAM) $(MOTO) $(SCIM_TESTER) $(OIDC_MOCK):
	python3 -m venv --clear $(dir $(@D))
	$(@D)/pip install --quiet --disable-pip-version-check --requirement $^
