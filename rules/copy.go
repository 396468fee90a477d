package rules

import (
	"maps"
	"slices"
)

// storeCopy reads another store, and keeps its changes to itself. It belongs to one goroutine.
type storeCopy struct {
	original Store
	// changed holds values by bucket and key. Nil is one that was deleted.
	changed map[string]map[string][]byte
}

func copyOf(original Store) *storeCopy {
	return &storeCopy{original, map[string]map[string][]byte{}}
}

func (c *storeCopy) Get(bucket, key string) ([]byte, bool) {
	if value, ok := c.changed[bucket][key]; ok {
		return value, value != nil
	}
	return c.original.Get(bucket, key)
}

func (c *storeCopy) Put(bucket, key string, value []byte) error {
	if c.changed[bucket] == nil {
		c.changed[bucket] = map[string][]byte{}
	}
	c.changed[bucket][key] = value
	return nil
}

func (c *storeCopy) Delete(bucket, key string) { _ = c.Put(bucket, key, nil) }

func (c *storeCopy) Each(bucket string, visit func(key string, value []byte)) {
	changed := maps.Clone(c.changed[bucket])
	c.original.Each(bucket, func(key string, value []byte) {
		if _, ok := changed[key]; !ok {
			visit(key, value)
		}
	})
	for _, key := range slices.Sorted(maps.Keys(changed)) {
		if changed[key] != nil {
			visit(key, changed[key])
		}
	}
}

func (c *storeCopy) Sync(done func(error)) { done(nil) }
