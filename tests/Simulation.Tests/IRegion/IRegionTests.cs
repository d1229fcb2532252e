using CField.IRegion;
using MathNet.Numerics;
using MathNet.Numerics.Integration;

namespace CField.Tests.IRegion;

internal sealed class IRegionTests
{
    private static readonly CFieldState NearTransition = new(217 / Units.Rubidium87.Nanokelvin, 5.39, 30.9, 0.15, 3.6);

    private static readonly CFieldState[] States =
    [
        NearTransition,
        new(3.6, 5.9, 39.2, 0.15, 0.83),
        new(30, 6.9, 45, 0.15, 12),
        new(70, -0.001, 20, 0, 0.5),
    ];

    [Test]
    public void HartreeFock_matches_the_reference()
    {
        var exact = Reference.Exact.GetProperty("hartree_fock");
        double[] Numbers(string name) =>
            [.. exact.GetProperty(name).EnumerateArray().Select(number => number.GetDouble())];
        Assert.That(
            new HartreeFock().Density(NearTransition),
            Is.EqualTo(exact.GetProperty("n_I").GetDouble()).Within(1e-7)
        );
        Assert.That(
            new HartreeFock().Correlation(NearTransition, Numbers("r_um")),
            Is.EqualTo(Numbers("G1_I")).Within(1e-7)
        );
    }

    [Test]
    public void Correlations_match_plain_quadrature(
        [ValueSource(nameof(States))] CFieldState state,
        [Values(0, 0.3, 4, 37)] double distance
    )
    {
        var gap = 2 * state.Coupling * state.Density - state.ChemicalPotential;
        double Exponent(double k) => (k * k / 2 + gap) / state.Temperature;
        double Transform(Func<double, double> occupation, double from, double to) =>
            Enumerable
                .Range(0, 400)
                .Sum(panel =>
                    GaussLegendreRule.Integrate(
                        k => occupation(Exponent(k)) * k * SpecialFunctions.BesselJ(0, k * distance) / (2 * Math.PI),
                        double.Lerp(from, to, panel / 400.0),
                        double.Lerp(from, to, (panel + 1) / 400.0),
                        16
                    )
                );
        var above = Transform(
            x => 1 / (Math.Exp(x) - 1),
            state.Cutoff,
            state.Cutoff + 8 * Math.Sqrt(state.Temperature)
        );
        var below = Transform(x => 1 / (Math.Exp(x) - 1) - 1 / x, 0, state.Cutoff);

        Assert.That(new HartreeFock().Correlation(state, [distance])[0], Is.EqualTo(above).Within(1e-8));
        Assert.That(new MatchedIRegion().Correlation(state, [distance])[0], Is.EqualTo(above + below).Within(1e-8));
    }

    [Test]
    public void Correlation_at_zero_is_the_density([ValueSource(nameof(States))] CFieldState state)
    {
        foreach (var model in new IIRegionModel[] { new HartreeFock(), new MatchedIRegion(), new NoIRegion() })
        {
            Assert.That(model.Correlation(state, [0])[0], Is.EqualTo(model.Density(state)).Within(1e-9));
        }
    }

    [Test]
    public void Matched_completes_a_classical_ideal_gas_to_the_Bose_gas([Values(1, 5, 40)] double cutoff)
    {
        const double Temperature = 30,
            Gap = 0.7;
        var classical = Temperature / (2 * Math.PI) * Math.Log(1 + cutoff * cutoff / (2 * Gap));
        var bose = -Temperature / (2 * Math.PI) * Math.Log(1 - Math.Exp(-Gap / Temperature));
        Assert.That(
            classical + new MatchedIRegion().Density(new(Temperature, -Gap, classical, 0, cutoff)),
            Is.EqualTo(bose).Within(1e-10)
        );
    }

    [Test]
    public void There_is_no_solution_when_the_cutoff_lies_below_the_chemical_potential()
    {
        var state = NearTransition with { ChemicalPotential = 100 };
        Assert.That(new HartreeFock().Density(state), Is.NaN);
        Assert.That(new MatchedIRegion().Correlation(state, [0, 3]), Is.All.NaN);
    }
}
