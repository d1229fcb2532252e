namespace CField.Tests.Extension;

/// <summary>
/// Every check of every fixture can fail. The fixtures here are generic, so that NUnit does not run them by itself.
/// </summary>
internal sealed class WrongPluginTests
{
    [Test]
    public void A_wrong_observable_fails()
    {
        var fixture = new Observable<WrongObservable>();
        AssertAllFail(
            fixture.Gives_a_result,
            fixture.Leaves_the_sample_untouched,
            fixture.Does_not_depend_on_earlier_samples,
            fixture.Summarizes_on_a_fresh_instance
        );
        AssertAllFail(new Observable<UnseededObservable>().Is_deterministic);
    }

    [Test]
    public void An_integrator_that_ignores_what_it_declares_fails()
    {
        var fixture = new Conservative<Boastful>(_ => new(Product.Build<IIntegrator>("pgpe")));
        AssertAllFail(fixture.Feels_all_that_it_declares, fixture.Solves_all_that_it_declares);
    }

    [Test]
    public void A_wrong_integrator_fails()
    {
        var fixture = new Conservative<WrongIntegrator>(scale => new(0.01 * scale));
        AssertAllFail(
            fixture.Conserves_atom_number_and_energy,
            fixture.Agrees_with_an_independent_solution,
            fixture.Converges
        );
        AssertAllFail(
            fixture.Advances_the_field_and_the_time,
            fixture.Resumes_from_a_copy_of_the_state,
            fixture.Does_not_ignore_a_potential
        );
    }

    [Test]
    public void A_sampler_at_the_wrong_temperature_fails()
    {
        var fixture = new Thermal<WarmSampler>();
        AssertAllFail(fixture.Gives_an_ideal_gas_its_occupations, fixture.Obeys_equipartition_with_interactions);
    }

    [Test]
    public void A_wrong_I_region_model_fails()
    {
        var fixture = new Model<WrongIRegionModel>();
        AssertAllFail(
            fixture.Gives_a_density_that_falls_with_the_cutoff,
            fixture.Has_a_correlation_that_starts_at_the_density_and_decays
        );
        AssertAllFail(fixture.Does_not_depend_on_earlier_calls, fixture.Survives_a_state_without_a_solution);
    }

    [Test]
    public void A_wrong_fitter_fails()
    {
        var fixture = new Fitter<WrongFitter>();
        AssertAllFail(
            fixture.Recovers_the_planted_parameters,
            fixture.Leaves_no_trace_of_a_fit,
            fixture.Does_not_throw_on_hopeless_data
        );
    }

    [Test]
    public void A_wrong_plotter_fails()
    {
        var fixture = new Plotter<WrongPlotter>();
        AssertAllFail(
            fixture.Describes_a_complete_figure,
            fixture.Shows_its_input,
            fixture.Is_deterministic_and_leaves_its_input_untouched,
            fixture.Copes_with_missing_values
        );
    }

    [Test]
    public void Wrong_plugins_of_the_smaller_kinds_fail()
    {
        var (fringes, detector, importer) = (
            new Fringes<WrongFringeFitter>(),
            new Detector<WrongDetector>(),
            new Importer<WrongImporter>()
        );
        AssertAllFail(fringes.Recovers_the_planted_fringes, fringes.Refuses_a_blank_image);
        AssertAllFail(detector.Finds_a_planted_step, detector.Finds_nothing_in_a_gentle_slope);
        AssertAllFail(importer.Names_its_extensions, importer.Refuses_a_damaged_file);
    }

    private static void AssertAllFail(params Action[] checks)
    {
        foreach (var check in checks)
        {
            _ = Assert.Throws<AssertionException>(() => check(), check.Method.Name);
        }
    }

    private sealed class Observable<T> : ObservableFixture
        where T : IObservable, new()
    {
        protected override IObservable Create() => new T();
    }

    // Declares a trap and a ramp of g, and hands the problem on without them.
    private sealed class Boastful(IIntegrator inner) : IIntegrator
    {
        public Abilities Abilities => Abilities.Potential | Abilities.ChangingCoupling;

        public IStepper Start(Dynamics dynamics) => inner.Start(dynamics with { Trap = null, CouplingAt = null });
    }

    private sealed class Conservative<T>(Func<double, T> create) : ConservativeIntegratorFixture
        where T : IIntegrator
    {
        protected override int? Order => 4;

        protected override IIntegrator Create(double scale) => create(scale);
    }

    private sealed class Thermal<T> : ThermalIntegratorFixture
        where T : IIntegrator, new()
    {
        protected override IIntegrator Create() => new T();
    }

    private sealed class Model<T> : IRegionModelFixture
        where T : IIRegionModel, new()
    {
        protected override IIRegionModel Create() => new T();
    }

    private sealed class Fitter<T> : FitterFixture
        where T : IFitter, new()
    {
        protected override IReadOnlyDictionary<string, double> Planted =>
            new Dictionary<string, double> { ["slope"] = 2 };

        protected override double Law(double x) => 2 * x;

        protected override IFitter Create() => new T();
    }

    private sealed class Plotter<T> : PlotterFixture
        where T : IPlotter, new()
    {
        protected override IPlotter Create() => new T();
    }

    private sealed class Fringes<T> : FringeFitterFixture
        where T : IFringeFitter, new()
    {
        protected override IFringeFitter Create() => new T();
    }

    private sealed class Detector<T> : DislocationDetectorFixture
        where T : IDislocationDetector, new()
    {
        protected override IDislocationDetector Create() => new T();
    }

    private sealed class Importer<T> : ImporterFixture
        where T : IImporter, new()
    {
        protected override IImporter Create() => new T();
    }
}
