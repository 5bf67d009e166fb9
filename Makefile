.DEFAULT_GOAL := help
.PHONY: help demo console quick test lint vuln build install deploy soak explore fuzz browser pictures check bench bench-large dist
include infra/tools.mk

# The race detector needs a C compiler.
RACE = $(shell [ "$$(go env CGO_ENABLED)" = 1 ] && command -v $$(go env CC) >/dev/null && echo -race)
TAGS := browser,check,large
DIST := dist
LAMBDA_BUILD = CGO_ENABLED=0 GOOS=linux GOARCH=arm64 go build -trimpath -tags lambda.norpc -ldflags '-s -w'

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-11s %s\n", $$1, $$2 }' Makefile

demo: ## Watch HR events become Helix accounts (needs only Go)
	@go run ./cmd/helixprov demo

console: ## Try the web console on an invented company (needs only Go)
	@go run ./cmd/helixprov sandbox --sample --time-zone Europe/Berlin >/dev/null

quick: ## Test every rule, and leave out the slow tests of the whole
	go test $$(go list ./... | grep -Ev '/(e2e|simulation|bench|cli)$$')

test: ## Run the tests (needs only Go)
	go test $(RACE) -timeout 60m ./...

lint: $(GOLANGCI_LINT) $(CFN_LINT) $(ACTIONLINT) ## Check the code, the templates and the workflow (needs Python too)
	go mod tidy -diff
	go build ./...
	go vet -tags $(TAGS) ./...
	$(GOLANGCI_LINT) run --build-tags $(TAGS)
	$(CFN_LINT) template.yaml infra/*.yaml
	$(ACTIONLINT) -shellcheck= -pyflakes= .github/workflows/*.yml

vuln: $(GOVULNCHECK) ## Look for known vulnerabilities (needs the internet)
	$(GOVULNCHECK) ./...

build: ## Build the tool and the functions into bin/
	go build -trimpath -o bin/helixprov ./cmd/helixprov
	for f in functions/*; do $(LAMBDA_BUILD) -o bin/$$f/bootstrap ./$$f || exit; done

install: ## Install the helixprov tool where Go puts programs
	go install -trimpath ./cmd/helixprov

deploy: ## Deploy with the SAM CLI; the first time, "helixprov init" asks for the settings
	$(if $(wildcard samconfig.toml),,go run ./cmd/helixprov init)
	sam build --no-cached
	sam deploy --capabilities CAPABILITY_IAM CAPABILITY_AUTO_EXPAND

dist: ## Build the tool's archives, the functions' zips and a bundle to deploy, with checksums
	go run ./infra/dist $(DIST)

check: $(SAM) $(MOTO) $(RIE) $(SCIM_TESTER) $(OIDC_MOCK) ## Try the stack with the SAM CLI, moto, AWS's runtime emulator, scim2-tester and oidc-provider-mock (Linux)
	SAM=$(SAM) MOTO=$(MOTO) RIE=$(RIE) SCIM_PYTHON=$(dir $(SCIM_TESTER))python OIDC_MOCK=$(OIDC_MOCK) go test -tags check -count 1 -timeout 60m ./infra

bench: ## Measure the speed against its targets (Linux, about forty minutes)
	go test ./internal/test/bench -run '^$$' -bench . -benchtime 1x -timeout 2h

bench-large: ## Measure a million people against their targets (Linux, about twenty minutes)
	go test -tags large ./internal/test/bench -run '^$$' -bench Large -benchtime 1x -timeout 2h

soak: ## Simulate 10,000 careers, 3,300 of HR's mistakes and 600 lost ledgers
	go test ./internal/test/simulation -timeout 3h -v -careers 10000 -mistakes 3000 -exports 300 -pushes 10000 -losses 600

DEPTH = 4
explore: ## Hold the promises in every history of DEPTH acts, in every order (about twenty minutes)
	go test ./internal/test/story -run EveryHistory -v -count 1 -timeout 24h -depth $(DEPTH)

fuzz: ## Fuzz each reader of outside input for half a minute
	grep -ro --include '*_test.go' '^func Fuzz\w*' pkg internal | while IFS=': ' read -r file _ name; do \
		go test ./$$(dirname $$file) -run '^$$' -fuzz "^$$name$$" -fuzztime 30s -fuzzminimizetime 20x || exit; done

browser: $(AXE) ## Test the console and the audit report in Chromium or Chrome; PICTURES=DIR keeps screenshots
	AXE=$(AXE) go test -tags browser -count 1 -timeout 20m ./internal/handler/console ./internal/handler/audit/report -run InABrowser -pictures '$(abspath $(PICTURES))'

pictures: ## Make the manual's pictures anew, in Chromium or Chrome
	go test -tags browser -count 1 ./internal/handler/console -run ManualsPictures -pictures '$(abspath docs)'

# "sam build" calls these, by each function's logical id.
build-%Function:
	$(LAMBDA_BUILD) -o "$(ARTIFACTS_DIR)/bootstrap" ./functions/$(subst auditsearch,audit-search,$(shell echo $* | tr A-Z a-z))
