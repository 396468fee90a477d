package main

import (
	"errors"
	"fmt"

	"digid/internal/config"
	"digid/internal/onetime"
	"digid/internal/text/textfile"
)

type secretCommand struct {
	Config string `short:"c" placeholder:"FILE" help:"Use the secret that this station has, and make no new one."`
	Name   string `default:"sysop" help:"What an authenticator app calls a new secret, such as the station's callsign."`
	From   uint32 `default:"1" help:"The number of the first code in the list."`
	Count  uint16 `default:"50" help:"How many codes the list has."`
}

func (c *secretCommand) Run() error {
	if c.From == 0 || c.Count == 0 || c.Name == "" {
		return usageError{errors.New("--from and --count start at 1, and --name may not be empty")}
	}
	secret, err := onetime.New()
	intro := fmt.Sprintf("For digid.toml:\n\n[addons.sysop]\nsecret = \"%s\"\n\n", secret)
	if c.Config != "" {
		intro = ""
		secret, c.Name, err = stationSecret(c.Config)
	}
	if err != nil {
		return err
	}
	address, addressErr := secret.Address(c.Name)
	list, listErr := secret.List(uint64(c.From), uint64(c.Count))
	if err := errors.Join(addressErr, listErr); err != nil {
		return err
	}
	_, err = fmt.Printf("%sFor an authenticator app:\n\n%s\n\nCodes that need no clock. Use them in order, and cross each one out:\n\n%s",
		intro, address, list)
	return err
}

func stationSecret(path string) (secret onetime.Secret, call string, err error) {
	c, err := config.Load(path, textfile.Read)
	if err != nil {
		return secret, "", err
	}
	for _, addon := range c.Addons {
		if text, ok := addon.Options["secret"].(string); ok && addon.Name == "sysop" {
			if secret, err = onetime.Parse(text); err != nil {
				err = fmt.Errorf("%s: %w", addon.Where("secret"), err)
			}
			return secret, c.Settings.Call.String(), err
		}
	}
	return secret, "", fmt.Errorf("%s: [addons.sysop] has no secret; without -c this command makes one", c.Path)
}
