namespace CField.Observables;

/// <summary>Reports the <see cref="Twist"/> of a uniform gas.</summary>
[Plugin(
    "twist-response",
    "Measures how a lattice gas resists a twist of its phase, from which 'helicity' gives the superfluid density.",
    ResultsVersion = 2,
    Assumes = Assumptions.Uniform | Assumptions.Galilean,
    Instead = "superfluid",
    Gives = "twist_response"
)]
internal sealed class TwistResponse : IObservable
{
    public double RelativeCost => 8;

    public void Measure(Sample sample, Measurements into)
    {
        Twist.Require(sample.Gas);
        Twist.Measure(sample, into);
    }

    public StepResult Summarize(Averages averages, StepInput source) =>
        new StepResult().Add(Quantities.TwistResponse, Twist.Response(averages, source));
}
