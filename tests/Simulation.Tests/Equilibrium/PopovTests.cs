using CField.Simulations;

namespace CField.Tests.Equilibrium;

internal sealed class PopovTests
{
    public static PopovSearch Search() =>
        new(new() { Integrator = Runs.Pgpe(), Thermometer = Runs.Rugh() }, new TestTaskContext());

    [Test]
    public void Estimates_match_the_reference([Range(0, 2)] int row)
    {
        double Exact(string name) => Reference.Exact.GetProperty("popov")[row].GetProperty(name).GetDouble();
        var target = Runs.Target(Exact("box_um"), Exact("T_nK"));
        var cutoff = new PopovCutoff(new()).Choose(target, () => { });
        var gas = PopovGas.Solve(target, "start", "");
        var (number, energy) = gas.Inside(ModeBasis.Circle(target.Box, cutoff));

        // The reference ends its sum over modes at a finite k, which leaves out up to 1e-4 of N: the tail of the
        // quantum depletion.
        Assert.That(cutoff, Is.EqualTo(Exact("cutoff_per_um")).Within(1e-12));
        Assert.That(
            new[] { gas.Condensate, number, energy },
            Is.EqualTo(new[] { Exact("N_0"), Exact("N_C"), Exact("E_C") }).Within(0.02).Percent
        );
    }

    [Test]
    public void The_solution_satisfies_a_plain_sum_over_modes()
    {
        const double Reach = 45;
        var target = Runs.Target(20, 120) with { Box = new(30, 12) };
        var gas = PopovGas.Solve(target, "start", "");
        var sum = ModeBasis
            .Circle(target.Box, Reach)
            .Energies.ToArray()
            .Where(epsilon => epsilon > 0)
            .Sum(gas.Occupation);
        var tail = Math.Pow(target.Coupling * gas.Condensate / Reach, 2) / (4 * Math.PI * target.Box.Area);
        Assert.That(gas.Condensate + sum + tail, Is.EqualTo(40 * target.Box.Area).Within(0.01));
    }

    [TestCase(100, 180, 190)]
    [TestCase(200, 150, 170)]
    public void The_branch_ends_below_the_transition(double box, double below, double above)
    {
        Assert.That(PopovGas.Solve(Runs.Target(box, below), "start", "").Condensate, Is.Positive);
        Assert.That(() => PopovGas.Solve(Runs.Target(box, above), "start", ""), Throws.TypeOf<InputException>());
    }

    [TestCase(1.01)]
    [TestCase(1.5)]
    [TestCase(2.4)]
    public void A_random_field_has_the_number_and_energy_asked_for(double overGroundState)
    {
        var energy = overGroundState * 0.15 * 12000 * 12000 / (2 * 400);
        var field = RandomField.With(
            ModeBasis.Circle(Box.Square(20), 3),
            0.15,
            12000,
            energy,
            new RandomStream(1, "test")
        );
        Assert.That(field.Norm(), Is.EqualTo(12000).Within(1e-8));
        Assert.That(field.Energy(0.15), Is.EqualTo(energy).Within(1e-6));
    }

    [TestCase(100, "below")]
    [TestCase(1e9, "more than")]
    public void An_impossible_energy_is_refused(double energy, string words) =>
        Assert.That(
            () =>
                RandomField.With(ModeBasis.Circle(Box.Square(10), 2), 0.15, 3000, energy, new RandomStream(1, "test")),
            Throws.TypeOf<StepFailedException>().With.Message.Contains(words)
        );

    [Test]
    public void The_search_meets_the_density_and_resumes()
    {
        var options = Runs.Gas(10, 150) with
        {
            CutoffRule = new PopovCutoff(new()),
            Start = Search(),
            Integrator = Runs.Pgpe(),
            Samples = 2,
            WarmUp = 0.1,
        };
        var run = options.Build().Finish();
        Assert.That(run["n"].Value, Is.EqualTo(40).Within(0.3).Percent);
        Assert.That(run.Result.Notes, Has.One.Contains("measured"));
        Runs.AssertResumes(() => options.Build(), 1);
    }
}
