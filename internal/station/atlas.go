package station

import (
	"digid/core"
	"digid/internal/station/atlas"
)

// followAtlas notes an event for the map. A station with no page has no map, and writes none to its disk.
func (s *Station) followAtlas(e core.Event) {
	if c := s.state.Config; c != nil && c.Web.Listen != "" {
		s.state.Atlas.Observe(e)
	}
}

func (s *Station) openAtlas() {
	s.state.Atlas = atlas.Open(s.state.Engine, s.store)
	s.state.Engine.Every(atlas.SaveInterval, atlas.SaveInterval, s.saveAtlas)
}

func (s *Station) saveAtlas() {
	if err := s.state.Atlas.Save(); err != nil {
		s.state.Engine.Notify(core.LevelError, stateSource, "cannot save the map: %v", err)
	}
}
