package exposition

import (
	"bytes"
	"strings"
	"testing"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/common/expfmt"
	"github.com/prometheus/common/model"
)

func FuzzPrometheusReadsAnyLabel(f *testing.F) {
	f.Add("a \"rule\"\\\n} 7\n\xff", 1.5e9)
	f.Fuzz(func(t *testing.T, label string, value float64) {
		text, err := Text("digid_", []Sample{
			{Counter, "hits", "Hits.", map[string]string{"rule": label, "file": "a"}, value},
			{Gauge, "up", "Up.", nil, 1},
			{Counter, "hits", "Hits.", map[string]string{"rule": label, "file": "b"}, 2},
		})
		if err != nil {
			t.Fatal(err)
		}
		parser := expfmt.NewTextParser(model.LegacyValidation)
		families, err := parser.TextToMetricFamilies(bytes.NewReader(text))
		hits := families["digid_hits"].GetMetric()
		if err != nil || len(families) != 2 || len(hits) != 2 || hits[0].GetLabel()[1].GetValue() != strings.ToValidUTF8(label, "\uFFFD") ||
			max(value, 0) >= 0 && hits[0].GetCounter().GetValue() != value { // which NaN is not
			t.Errorf("%v from\n%s", err, text)
		}
	})
}

func TestTwoValuesForOneSeriesAreRefused(t *testing.T) {
	if _, err := Text("", []Sample{{Name: "up"}, {Name: "up"}}); err == nil {
		t.Error("no error")
	}
}

func TestProcessHasWhatPrometheusGives(t *testing.T) {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	theirs, err := registry.Gather()
	if err != nil {
		t.Fatal(err)
	}
	ours := map[string]Sample{}
	for _, s := range Process() {
		ours[s.Name] = s
	}
	for _, family := range theirs {
		name := family.GetName()
		fixed := strings.Contains(name, "max")
		if s := ours[name]; !strings.EqualFold(string(s.Kind), family.GetType().String()) || fixed && s.Value != family.GetMetric()[0].GetGauge().GetValue() {
			t.Errorf("got %+v for %v", s, family)
		}
	}
}
