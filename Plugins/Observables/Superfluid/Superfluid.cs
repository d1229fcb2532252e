using static System.FormattableString;

namespace CField.Observables;

/// <summary>
/// The share of the gas that stays at rest when its container moves slowly. Where the gas runs through the periodic
/// box, the container slides. Where walls hold it, they turn.
/// </summary>
[Plugin(
    "superfluid",
    "Measures the superfluid fraction of any gas at rest, by the method that suits its trap and temperature.",
    ResultsVersion = 1,
    Assumes = Assumptions.Galilean,
    TakesComponents = true,
    Method = "The superfluid fraction is the share of the gas that stays at rest when its container moves slowly.",
    Reference = "A. J. Leggett, Phys. Rev. Lett. 25, 1543 (1970)",
    Gives = "f_s f_s_x f_s_y rho_s_lambda2 rho_opposite_lambda2 drag_lambda2"
)]
internal sealed class Superfluid : IObservable
{
    private const string AlongX = "flow_x";
    private const string AlongY = "flow_y";

    private readonly CurrentCorrelations currents = new(new() { MaxWaveNumber = double.PositiveInfinity });
    private (Gas Gas, Container Container)? known;

    public double RelativeCost => 12;

    public void Measure(Sample sample, Measurements into)
    {
        var gas = sample.Gas;
        if (gas.Components.Count > 0)
        {
            SharedTwist.Measure(sample, into);
            return;
        }

        var container = ContainerOf(gas, sample.Source);
        if (gas.Temperature == 0)
        {
            var flow = new PotentialFlow(sample);
            into.Add(
                AlongX,
                container.Turns ? flow.Turning(container.Centre)
                    : container.OpenX ? flow.Sliding(1, 0)
                    : 0
            );
            into.Add(AlongY, container.OpenY ? flow.Sliding(0, 1) : 0);
        }
        else if (container.Turns)
        {
            container.Inertia.Measure(sample, into);
        }
        else if (Twist.AppliesTo(gas))
        {
            Twist.Measure(sample, into);
        }
        else
        {
            currents.Measure(sample, into);
        }
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        var gas = source.Gas!;
        if (gas.Components.Count > 0)
        {
            return SharedTwist.Summarize(averages, gas);
        }

        var (container, result) = (ContainerOf(gas, source), new StepResult());
        var isCold = gas.Temperature == 0;
        if (container.Turns)
        {
            result.Add(Quantities.SuperfluidFraction, isCold ? averages[AlongX] : Inertia.Fraction(averages, source));
            result.Notes.Add("f_s is 1 − I/I_classical, from the moment of inertia about the cloud's centre.");
        }
        else if (isCold)
        {
            AddDirections(container, averages[AlongX], averages[AlongY], result);
            result.Notes.Add("f_s comes from the least energy of a flow through the ground state's density.");
        }
        else if (Twist.WasMeasured(averages))
        {
            var ((x, y), density) = (Twist.NormalDensities(averages, source), Twist.Density(source));
            AddDirections(container, 1 - x / density, 1 - y / density, result);
            result.Notes.Add("f_s is the helicity modulus, the response to a twist of the phase across the box.");
        }
        else
        {
            Estimate Lowest(Label curve) => averages.Curve(curve.Name).Cells[0];
            var difference = Lowest(Quantities.LongitudinalCurrent) - Lowest(Quantities.TransverseCurrent);
            result.Add(Quantities.SuperfluidFraction, difference / (gas.Temperature!.Value * Twist.Density(source)));
            result.Notes.Add(
                "f_s is (χ_l − χ_t)/(T·n) at the box's lowest wave number. The lattice model has less noise."
            );
        }

        if (!isCold && container is { OpenX: true, OpenY: true })
        {
            var fraction = result.Find(Quantities.SuperfluidFraction)!.Estimate;
            result.Add(
                Quantities.SuperfluidPhaseSpaceDensity,
                fraction * Twist.Density(source) * (2 * Math.PI / gas.Temperature!.Value)
            );
        }

        DoubtOfCold(gas, result);
        return result;
    }

    // With both sides open, the geometric mean is what unbinds vortices.
    private static void AddDirections(Container container, Estimate x, Estimate y, StepResult result)
    {
        var isClear = Math.Min(x.Value - 3 * x.Error, y.Value - 3 * y.Error) > 0 || double.IsNaN(x.Error);
        var both = isClear && Math.Min(x.Value, y.Value) >= 0 ? (x * y).Map(Math.Sqrt) : (x + y) / 2;
        result.Add(
            Quantities.SuperfluidFraction,
            !container.OpenX ? y
                : !container.OpenY ? x
                : both
        );
        result.Add(new("f_s_x", Symbol: "f_{s,x}"), container.OpenX ? x : Estimate.None("walls stop the gas along x"));
        result.Add(new("f_s_y", Symbol: "f_{s,y}"), container.OpenY ? y : Estimate.None("walls stop the gas along y"));
    }

    // Below T = μ a classical lattice has up to about T/20 too many normal atoms in a unit of area.
    private static void DoubtOfCold(Gas gas, StepResult result)
    {
        if (
            gas is { Cloud.CFieldDensity: { } cloud, Temperature: > 0 and var t }
            && cloud.Values.Max() is var peak
            && t < gas.EffectiveCoupling * peak
        )
        {
            var remarks =
                t / (20 * peak) > result.Find(Quantities.SuperfluidFraction)!.Estimate.Error
                    ? result.Warnings
                    : result.Notes;
            remarks.Add(
                Invariant(
                    $"In a potential, a gas colder than μ has too many phonons, so f_s may be low by {t / (20 * peak):G1}."
                )
            );
        }
    }

    private Container ContainerOf(Gas gas, StepInput? source)
    {
        if (!ReferenceEquals(known?.Gas, gas))
        {
            known = (gas, Container.Of(gas, source));
        }

        return known!.Value.Container;
    }
}
