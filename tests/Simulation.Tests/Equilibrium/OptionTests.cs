using CField.Simulations;

namespace CField.Tests.Equilibrium;

internal sealed class OptionTests
{
    private static readonly EquilibriumSimulation.Options Usual = Runs.Gas(50, 194);

    private static IEnumerable<TestCaseData> Faults()
    {
        static TestCaseData Fault(EquilibriumSimulation.Options options, string option, string words) =>
            new TestCaseData(options, option, words).SetArgDisplayNames(words);
        yield return Fault(Usual with { Atom = "87Rb" }, "atom", "did you mean 'Rb87'");
        yield return Fault(Usual with { Atom = "Na" }, "atom", "did you mean 'Na23'");
        yield return Fault(Usual with { Atom = "-6 u" }, "atom", "a mass must be");
        yield return Fault(Usual with { Box = Box.Square(1e6) }, "box", "past the limit");
        yield return Fault(Usual with { Box = Box.Square(1500) }, "box", "the limit is 1,000,000");
        yield return Fault(Usual with { Cutoff = 500 }, "cutoff", "smaller box or cutoff");
        yield return Fault(Usual with { Cutoff = 0.1 }, "cutoff", "keeps no wave");
        yield return Fault(Usual with { Temperature = 2000 }, "cutoff", "too hot");
        yield return Fault(Usual with { G = 0.1, ScatteringLength = 0.005, AxialFrequency = 3000 }, "g", "at most two");
        yield return Fault(
            Usual with
            {
                Atom = "K39",
                AxialFrequency = 3000,
            },
            "axialFrequency",
            "no scattering length"
        );
        yield return Fault(Usual with { AxialFrequency = 1e9 }, "axialFrequency", "the limit is 3");
        yield return Fault(
            Usual with
            {
                Temperature = 217,
                CutoffRule = new PopovCutoff(new()),
            },
            "cutoffRule",
            "measured-occupation"
        );
        yield return Fault(Usual with { Temperature = 217, Start = PopovTests.Search() }, "start", "branch ends");
        yield return Fault(
            Usual with
            {
                Temperature = 100,
                G = 0,
                Start = PopovTests.Search(),
            },
            "start",
            "needs interactions"
        );
    }

    [TestCaseSource(nameof(Faults))]
    public void Bad_options_are_refused_before_any_work(
        EquilibriumSimulation.Options options,
        string option,
        string words
    ) =>
        Assert.That(
            () => options.Build(),
            Throws.TypeOf<InputException>().With.Property("Option").EqualTo(option).And.Message.Contains(words)
        );

    [Test]
    public void An_atom_may_be_given_by_its_mass() =>
        Assert.That(Species.Of(Usual with { Atom = "6.015 u" }), Is.EqualTo(Species.Of(Usual with { Mass = 6.015 })));

    [Test]
    public void The_trap_and_the_scattering_length_give_g()
    {
        // In SI: a_z = √(ħ/mω), and g = √(8π)·a/a_z.
        var axialLength = 1e6 * Math.Sqrt(1.054571817e-34 / (22.989769282 * 1.6605390666e-27 * 2 * Math.PI * 4000));
        var species = Species.Of(Usual with { Atom = "na23", ScatteringLength = 0.003, AxialFrequency = 4000 });
        Assert.That(species.AxialLength, Is.EqualTo(axialLength).Within(1e-12));
        Assert.That(species.Coupling, Is.EqualTo(Math.Sqrt(8 * Math.PI) * 0.003 / axialLength).Within(1e-12));
    }

    [TestCase(0.15, 1)]
    [TestCase(0.247, 0)]
    [TestCase(null, 0)]
    public void A_stated_g_that_overrules_the_trap_draws_a_warning(double? coupling, int warnings)
    {
        var result = new StepResult();
        Species.Of(Usual with { G = coupling, AxialFrequency = 1e4 }).Describe(result);
        Assert.That(result.Warnings, Has.Count.EqualTo(warnings).And.All.Contains("0.247"));
    }

    [Test]
    public void The_axial_length_follows_from_g_where_the_scattering_length_is_known()
    {
        Assert.That(Species.Of(Usual).AxialLength, Is.EqualTo(0.1776).Within(1e-4));
        Assert.That(Species.Of(Usual with { Mass = 40 }), Is.EqualTo(new Species(new(40), 0.15, null)));
    }
}
