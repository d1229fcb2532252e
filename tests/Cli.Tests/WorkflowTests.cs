namespace CField.Cli.Tests;

/// <summary>The shipped workflows, through the real tool with the real plugins.</summary>
internal sealed class WorkflowTests
{
    private static readonly string[] Tiny =
    [
        "--set",
        "box=32um",
        "--set",
        "temperature=225nK",
        "--set",
        "cutoff=3.4/um",
        "--set",
        "samples=40",
    ];

    private Workbench bench;

    // One store serves all, so that each swap computes only what it changes.
    [OneTimeSetUp]
    public void Start() => bench = new();

    [OneTimeTearDown]
    public void End() => bench.Dispose();

    [Test]
    public void The_quickstart_leaves_all_files_and_shows_the_condensate_fall()
    {
        bench.Run(
            "run",
            "quickstart",
            "--set",
            "box=20um",
            "--set",
            "samples=60",
            "--sweep",
            "temperature=150nK,240nK"
        );
        Assert.That(
            bench.Files("results/quickstart", "*").Select(Path.GetFileName),
            Is.SupersetOf(
                new[] { "report.pdf", "summary.csv", "provenance.json", "condensate-fraction.png", "estimates.csv" }
            )
        );
        double[] Column(string heading) => bench.Column("results/quickstart/summary.csv", heading);
        Assert.That(Column("f_c")[0], Is.GreaterThan(2 * Column("f_c")[1]));
        Assert.That(Column("T_rugh_nK"), Is.EqualTo(Column("T_nK")).Within(5).Percent);
        Assert.That(Column("N"), Has.All.EqualTo(40 * 20 * 20).Within(0.3).Percent);
        Assert.That(bench.Run("run", "results/quickstart/provenance.json"), Does.Contain("0 tasks computed"));
    }

    [TestCase("equilibrium")]
    [TestCase("dynamics")]
    public void Every_column_is_filled(string workflow)
    {
        bench.Run(["run", workflow, .. Tiny]);
        string[] exact = ["box_um", "T_nK", "mu_C_nK", "cutoff_per_um", "modes"];
        string[] estimates =
        [
            "N",
            "N_C",
            "N_I",
            "f_c",
            "f_s",
            "alpha",
            "alpha_prime",
            "N_v",
            "N_u",
            "p_u",
            "p_dislocation",
            "fringe_spacing_um",
        ];
        Assert.That(
            exact
                .Concat(estimates)
                .Concat(estimates.Select(name => name + "_err"))
                .Where(name => !double.IsFinite(bench.Column($"results/{workflow}/summary.csv", name)[0])),
            Is.Empty
        );
    }

    [TestCase("fringe-fitter", "alpha_prime", "f_c")]
    [TestCase("dislocation-detector", "p_dislocation", "alpha_prime")]
    [TestCase("superfluid-estimator", "f_s", "alpha")]
    [TestCase("i-region", "N_I", "modes")]
    [TestCase("integrator", "f_c", "modes")]
    public void A_swap_changes_its_own_result_alone(string swap, string changed, string same)
    {
        bench.Run(["run", "equilibrium", .. Tiny]);
        bench.Run(["run", "swaps/" + swap, .. Tiny]);
        Assert.That(
            bench.Column($"results/{swap}/summary.csv", changed),
            Has.None.NaN.And.Not.EqualTo(bench.Column("results/equilibrium/summary.csv", changed))
        );
        Assert.That(
            bench.Column($"results/{swap}/summary.csv", same),
            Is.EqualTo(bench.Column("results/equilibrium/summary.csv", same))
        );
    }

    [Test]
    public void Two_methods_share_a_figure()
    {
        bench.Run(["run", "swaps/compare-estimators", .. Tiny]);
        Assert.That(bench.PathOf("results/compare-estimators/figures/comparison.png"), Does.Exist);
        Assert.That(bench.Column("results/compare-estimators/summary.csv", "from-alpha.f_s"), Has.None.NaN);
    }

    [Test]
    public void Evolve_reaches_the_reference_field()
    {
        bench.Run(
            "run",
            "evolve",
            "--set",
            "input=" + Reference.DataFile("reference/field.h5"),
            "--set",
            "box=50um",
            "--set",
            "cutoff=3.6/um",
            "--set",
            "duration=2.5ms"
        );
        var (ours, theirs) = (
            Reference.Grid("psi", bench.PathOf("results/evolve/final.h5")).Values,
            Reference.Grid("psi_after").Values
        );
        Assert.That(
            Math.Sqrt(
                ours.Zip(theirs, (a, b) => Math.Pow((a - b).Magnitude, 2)).Sum()
                    / theirs.Sum(b => Math.Pow(b.Magnitude, 2))
            ),
            Is.LessThan(1e-5)
        );
    }

    [Test]
    public void Analyze_fields_lists_the_reference_vortices()
    {
        int Positive(params string[] flags)
        {
            bench.Run([
                "run",
                "analyze-fields",
                "--set",
                "input=" + Reference.DataFile("reference/field.h5"),
                "--set",
                "box=50um",
                .. flags,
            ]);
            return bench.Column("results/analyze-fields/tables/vortices.csv", "charge").Count(charge => charge > 0);
        }

        static int OnGrid(string points) =>
            Reference
                .Exact.GetProperty("field.h5")
                .GetProperty("positive_vortices_by_grid")
                .GetProperty(points)
                .GetInt32();

        Assert.That(Positive("--set", "vortices.refine=1"), Is.EqualTo(OnGrid("128")));
        Assert.That(Positive("--set", "vortices.refine=4"), Is.EqualTo(OnGrid("512")));

        // The default follows steep phase steps between the points, and so finds some of the pairs that the plain grid
        // misses.
        Assert.That(Positive(), Is.InRange(OnGrid("128") + 1, OnGrid("512")));
        Assert.That(
            bench.Read("results/analyze-fields/tables/vortices.csv"),
            Does.StartWith("sample,x_um,y_um,charge\n")
        );
    }

    [Test]
    public void Synthetic_images_give_the_same_exponent_as_noisy_camera_files()
    {
        Directory.CreateDirectory(bench.PathOf("shots"));
        bench.Write(
            "camera.json",
            """
            { "include": "equilibrium",
              "steps": { "images": { "pixel": "1 um" }, "camera": { "use": "camera", "of": "images" } } }
            """
        );
        bench.Run(["run", "camera.json", .. Tiny, "--plugins", Reference.DataFile("Camera.cs")]);
        bench.Run("run", "analyze-images", "--set", "input=shots", "--set", "pixel=1um");
        Assert.That(bench.Files("shots", "*.tif"), Has.Length.EqualTo(20));

        // The shots are the same, so the two agree far better than either knows the ensemble.
        var error = bench.Column("results/camera/summary.csv", "alpha_prime_err")[0];
        TestContext.Out.WriteLine($"the error of alpha_prime is {error:G2}");
        Assert.That(error, Is.LessThan(0.25));
        Assert.That(
            bench.Column("results/analyze-images/summary.csv", "alpha_prime"),
            Is.EqualTo(bench.Column("results/camera/summary.csv", "alpha_prime")).Within(error / 2)
        );
    }

    [Test]
    public void The_quench_averages_its_trajectories()
    {
        bench.Run(
            "run",
            "quench",
            "--set",
            "box=16um",
            "--set",
            "ramp=10ms",
            "--set",
            "hold=150ms",
            "--set",
            "samples=9",
            "--sweep",
            "seed=1,2",
            "--set",
            "gas.cutoff=3.5/um"
        );
        Assert.That(
            bench.Column("results/quench/tables/mean.csv", "N_v"),
            Has.Length.EqualTo(9).And.ItemAt(0).GreaterThan(10).And.ItemAt(8).LessThan(5)
        );
    }

    [TestCase("paper")]
    [TestCase("paper-quick")]
    [TestCase("cutoff-convergence")]
    [TestCase("cutoff-stiffening")]
    [TestCase("equation-of-state")]
    [TestCase("transition")]
    [TestCase("potassium")]
    [TestCase("trap")]
    public void A_long_study_passes_its_check(string workflow) =>
        Assert.That(
            bench.Run("plan", workflow, "--graph", "graph.svg"),
            Does.Contain("to run").And.Not.Contain("no sweep point meets")
        );

    [TestCase("Did you mean 'quickstart'?", "run", "quikstart")]
    [TestCase("Did you mean 'run'?", "rnu")]
    [TestCase("Did you mean '--threads'?", "run", "quickstart", "--thread", "2")]
    [TestCase("--threads must be", "run", "quickstart", "--threads", "0")]
    [TestCase("Did you mean 'slurm'?", "run", "quickstart", "--executor", "slrum")]
    [TestCase("needs a unit", "run", "equilibrium", "--set", "box=50")]
    [TestCase("limit", "run", "equilibrium", "--set", "box=1m")]
    [TestCase("--set input=", "run", "analyze-fields")]
    [TestCase("Did you mean 'pgpe'?", "plugins", "pgep")]
    public void Bad_input_is_exit_2_before_any_work(string message, params string[] arguments)
    {
        using var own = new Workbench();
        Assert.That(own.Start(arguments).Ends(2), Does.Contain(message));
        Assert.That(own.Files("", "*"), Is.Empty);
    }
}
