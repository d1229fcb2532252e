namespace CField.Observables;

/// <summary>
/// Two reservoirs on either side of a line: z = (N₁ − N₂)/(N₁ + N₂), and φ = φ₂ − φ₁, where each phase is that of ∫
/// |ψ|·ψ over its side. The first side lies at lower x, or against the direction 'angle'.
/// </summary>
[Plugin(
    "junction",
    "Measures the imbalance of atoms and the difference of phase across a barrier.",
    ResultsVersion = 1,
    Method = "The imbalance and the phase difference compare the two sides of the barrier.",
    Gives = "imbalance phase phase_coherence"
)]
internal sealed class Junction(Junction.Options options) : IObservable
{
    public double RelativeCost => 4;

    public void Measure(Sample sample, Measurements into)
    {
        var density = sample.TotalDensity();
        var (psi, centre) = (sample.Field(density.Columns, density.Rows), options.CentreOnGrid(sample.Gas));
        var (sin, cos) = Math.SinCos(options.Angle);
        var (difference, first, second) = (0.0, Complex.Zero, Complex.Zero);
        for (var i = 0; i < psi.Values.Length; i++)
        {
            // A point on the line, or on the periodic box's edge, belongs to both sides.
            var (row, column) = Math.DivRem(i, psi.Columns);
            var x = column == 0 && sample.Gas.Periodic ? 0 : column - centre.X / psi.Dx;
            var y = row == 0 && sample.Gas.Periodic ? 0 : row - centre.Y / psi.Dy;
            var share = Math.Clamp(
                0.5 - (x * psi.Dx * cos + y * psi.Dy * sin) / double.Hypot(psi.Dx * cos, psi.Dy * sin),
                0,
                1
            );
            var weighted = psi.Values[i].Magnitude * psi.Values[i];
            difference += (2 * share - 1) * density.Values[i] * psi.Dx * psi.Dy;
            (first, second) = (first + share * weighted, second + (1 - share) * weighted);
        }

        var (sine, cosine) = Math.SinCos(second.Phase - first.Phase);
        into.Add(new("imbalance", Symbol: "z"), difference / sample.TotalAtoms());
        into.Add("cos_phase", cosine);
        into.Add("sin_phase", sine);
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        Estimate[] unit = [averages["cos_phase"], averages["sin_phase"]];
        return new StepResult()
            .Add(new("imbalance", Symbol: "z"), averages["imbalance"])
            .Add(new("phase", "rad", "φ"), MeanPhase.Of(unit[0], unit[1]))
            .Add(new("phase_coherence", Symbol: "|⟨e^{iφ}⟩|"), Estimate.Derive(unit, z => double.Hypot(z[0], z[1])));
    }

    internal sealed record Options : CentreOptions
    {
        [Option("The direction across the barrier, from x.", Unit = "rad")]
        public double Angle { get; init; }
    }
}
