package main

import (
	"archive/zip"
	"bytes"
	"errors"
	"io/fs"
	"os"
	"regexp"
	"strings"
)

const bundleName = "helixprov_bundle.zip"

var (
	buildSettings = regexp.MustCompile(`(?m)^    Metadata: \{BuildMethod: .*\n`)
	sourceFolder  = regexp.MustCompile(`CodeUri: functions/([a-z-]+)`)
)

const bundleGuide = `This folder deploys helixprov with the SAM CLI alone. With the helixprov tool for your system on your PATH, run here:

    helixprov init
    sam deploy

To upgrade, copy your samconfig.toml into the new bundle's folder, and run "sam deploy" there.
`

// bundle returns the templates and the built functions. Those stay zipped, since
// not every system keeps the mode of a program that it unpacks.
func bundle(built fs.FS) ([]byte, error) {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	var errs []error
	add := func(name string, contents []byte, readErr error) {
		file, err := archive.Create(name)
		if err == nil {
			_, err = file.Write(contents)
		}
		errs = append(errs, readErr, err)
	}
	template, err := os.ReadFile("template.yaml")
	add("template.yaml", sourceFolder.ReplaceAll(buildSettings.ReplaceAll(template, nil), []byte("CodeUri: functions/$1.zip")), err)
	add("README.txt", []byte(bundleGuide), nil)
	nested, err := fs.Glob(os.DirFS("."), "infra/*.yaml")
	errs = append(errs, err)
	for _, name := range nested {
		contents, err := fs.ReadFile(os.DirFS("."), name)
		add(name, contents, err)
	}
	functions, err := fs.Glob(built, "function_*.zip")
	errs = append(errs, err)
	for _, name := range functions {
		contents, err := fs.ReadFile(built, name)
		add("functions/"+strings.TrimPrefix(name, "function_"), contents, err)
	}
	errs = append(errs, archive.Close())
	return data.Bytes(), errors.Join(errs...)
}
