package config

import (
	"errors"
	"fmt"
	"io/fs"

	"digid/internal/config/password"
)

// readPassword only warns of a bad file, which must not keep a digipeater off the air.
func (c *Config) readPassword() {
	path := c.Resolve(password.FileName)
	data, err := c.readFile(path)
	if err == nil {
		if c.Web.Password, err = password.Parse(data); err != nil {
			err = fmt.Errorf("%s: %w", path, err)
		}
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		c.Warnings = append(c.Warnings, fmt.Sprintf(`%v; the page cannot send until "digid password" has set one`, err))
	}
}
