using static System.FormattableString;

namespace CField.Tests.Extension;

/// <summary>
/// The fixtures below take their plugins from the catalog, so a new built-in plugin or example is checked without being
/// listed.
/// </summary>
internal sealed class BuiltInPlugins
{
    public static IEnumerable<string> Observables => Product.Names<IObservable>();

    public static IEnumerable<string> Fitters => Product.Names<IFitter>();

    public static IEnumerable<string> Plotters => Product.Names<IPlotter>();

    public static IEnumerable<string> IRegionModels => Product.Names<IIRegionModel>();

    public static IEnumerable<string> FringeFitters => Product.Names<IFringeFitter>();

    public static IEnumerable<string> Detectors => Product.Names<IDislocationDetector>();

    public static IEnumerable<string> Importers => Product.Names<IImporter>();

    public static IEnumerable<string> ConservativeIntegrators =>
        Product
            .Names<IIntegrator>()
            .Where(name => Product.Build<IIntegrator>(name).Kind == IntegratorKind.Conservative);

    public static IEnumerable<string> ThermalIntegrators =>
        Product.Names<IIntegrator>().Except(ConservativeIntegrators);

    [Test]
    public void All_load() => Assert.That(Product.WithExamples.Failures, Is.Empty);

    [Test]
    public void Each_of_a_kind_with_a_fixture_is_checked()
    {
        static Type? KindOf(Type? fixture) =>
            fixture is null || fixture.IsGenericType
                ? fixture?.GenericTypeArguments.FirstOrDefault()
                : KindOf(fixture.BaseType);

        var kinds = typeof(ObservableFixture)
            .Assembly.GetExportedTypes()
            .Select(KindOf)
            .OfType<Type>()
            .Distinct()
            .ToList();
        string[] covered =
        [
            .. Observables,
            .. BuiltInFitter.Laws.Keys,
            .. Plotters,
            .. IRegionModels,
            .. BuiltInPotential.Examples.Keys,
            .. BuiltInTerm.Examples.Keys,
            // These join two fields, so MixtureTests holds them to exact spectra.
            "contact",
            "tunnelling",
            .. BuiltInAction.Examples.Keys,
            .. FringeFitters,
            .. Detectors,
            .. Importers,
            .. ConservativeIntegrators,
            .. ThermalIntegrators,
        ];
        Assert.That(kinds.Select(Product.BuiltIn.OfKind), Is.Not.Empty.And.All.Not.Empty);
        Assert.That(
            kinds.SelectMany(Product.BuiltIn.OfKind).Select(plugin => plugin.Name).Except(covered),
            Is.Empty,
            "Give each of these a fixture; a fitter needs a planted law."
        );
    }
}

[TestFixtureSource(typeof(BuiltInPlugins), nameof(BuiltInPlugins.Observables))]
internal sealed class BuiltInObservable(string name) : ObservableFixture
{
    protected override IObservable Create() => Product.Build<IObservable>(name);

    protected override IReadOnlyList<Sample> Samples() =>
        name switch
        {
            "fringes" => TestSamples.Images(3),
            "trapped-condensate" => TestSamples.Fields(8),
            "binder" => InSquare(components: 0),
            "coherence" or "spin-structure" => InSquare(components: 2),
            "thermodynamics" or "twist-response" or "two-fluid" or "superfluid" => UniformLatticeTests.Samples(
                4,
                hasTime: false
            ),
            _ => base.Samples(),
        };

    protected override StepInput Source(Gas gas) =>
        base.Source(gas) with
        {
            Methods = [Product.Build<IIRegionModel>("hartree-fock"), Product.Build<IIntegrator>("hmc")],
            Samples = new SampleList(Samples()),
        };

    private static List<Sample> InSquare(int components)
    {
        var one = TestSamples.Gas.In(ModeBasis.Lattice(Box.Square(8), 16, 16));
        var gas = one with
        {
            Components = [.. Enumerable.Range(0, components).Select(a => one with { Name = $"{a}" })],
        };
        return
        [
            .. Enumerable
                .Range(0, 4)
                .Select(i => new Sample(gas, i) { Modes = TestSamples.RandomField(gas.Basis(), i) }),
        ];
    }
}

[TestFixtureSource(typeof(BuiltInPlugins), nameof(BuiltInPlugins.Fitters))]
internal sealed class BuiltInFitter(string name) : FitterFixture
{
    public static Dictionary<string, (string Parameter, double Value, Func<double, double> Law)> Laws { get; } =
        new()
        {
            ["power-law"] = ("alpha", 0.2, r => 0.7 * Math.Pow(r, -0.2)),
            ["exponential"] = ("decay_length", 6, r => 0.7 * Math.Exp(-r / 6)),
            ["curvature"] = ("delta", -0.05, r => Math.Pow(r, -0.2 - 0.05 * Math.Log(r))),
            ["contrast-decay"] = ("alpha_prime", 0.3, length => 2 * Math.Pow(length, -0.6)),
            ["steepest-fall"] = ("T_KT", 27, t => 0.5 / (1 + Math.Exp((t - 27) / 3))),
            ["formula-fit"] = ("xi", 6, r => 0.7 * Math.Exp(-r / 6)),
            ["value-at"] = ("value", 7.6, t => 1 + 2 * t),
            ["first-crossing"] = ("crossing", 3.3, t => 1 + 2 * t),
            ["crossing"] = ("T_jump", 23.2, t => 4 + 0.3 * (23.2 - t)),
        };

    protected override IReadOnlyDictionary<string, double> Planted =>
        new Dictionary<string, double> { [Laws[name].Parameter] = Laws[name].Value };

    protected override double Law(double x) => Laws[name].Law(x);

    protected override IFitter Create() =>
        Product.Build<IFitter>(
            name switch
            {
                "formula-fit" =>
                    """{ "use": "formula-fit", "formula": "A*exp(-x/xi)", "parameters": ["A", "xi = 2"] }""",
                "value-at" => """{ "use": "value-at", "at": "3.3" }""",
                "first-crossing" => """{ "use": "first-crossing", "level": 7.6 }""",
                _ => name,
            }
        );
}

[TestFixtureSource(typeof(BuiltInPlugins), nameof(BuiltInPlugins.ConservativeIntegrators))]
internal sealed class BuiltInConservativeIntegrator(string name) : ConservativeIntegratorFixture
{
    protected override bool LatticeOnly => name == "split-step";

    protected override int? Order => LatticeOnly ? 2 : null;

    protected override IIntegrator Create(double scale)
    {
        var (option, value) = LatticeOnly ? ("phaseStep", 0.02) : ("tolerance", 1e-5);
        return Product.Build<IIntegrator>(Invariant($$"""{ "use": "{{name}}", "{{option}}": {{value * scale}} }"""));
    }
}

[TestFixtureSource(typeof(BuiltInPlugins), nameof(BuiltInPlugins.ThermalIntegrators))]
internal sealed class BuiltInThermalIntegrator(string name) : ThermalIntegratorFixture
{
    protected override bool HoppingOnly => name == "cluster";

    protected override IIntegrator Create() =>
        Product.Build<IIntegrator>(name == "spgpe" ? """{ "use": "spgpe", "gamma": 0.3 }""" : name);
}

[TestFixtureSource(typeof(BuiltInPlugins), nameof(BuiltInPlugins.Plotters))]
internal sealed class BuiltInPlotter(string name) : PlotterFixture
{
    protected override IPlotter Create() => Product.Build<IPlotter>(name);

    protected override IReadOnlyList<StepInput> Inputs(double scale) =>
        name == "movie" ? [base.Inputs(scale)[0] with { Samples = new Waves(scale) }] : base.Inputs(scale);

    private sealed class Waves(double scale) : ISampleSet
    {
        public int Count => 3;

        public IEnumerable<Sample> Read(int first, int count) =>
            Enumerable
                .Range(first, count)
                .Select(i => TestSamples.Field(TestSamples.Gas, 8, 8, (x, _) => scale * (2 + Math.Cos(x + i))));
    }
}

[TestFixtureSource(typeof(BuiltInPlugins), nameof(BuiltInPlugins.IRegionModels))]
internal sealed class BuiltInIRegionModel(string name) : IRegionModelFixture
{
    protected override IIRegionModel Create() => Product.Build<IIRegionModel>(name);
}

[TestFixtureSource(typeof(BuiltInPlugins), nameof(BuiltInPlugins.FringeFitters))]
internal sealed class BuiltInFringeFitter(string name) : FringeFitterFixture
{
    protected override IFringeFitter Create() => Product.Build<IFringeFitter>(name);
}

[TestFixtureSource(typeof(BuiltInPlugins), nameof(BuiltInPlugins.Detectors))]
internal sealed class BuiltInDetector(string name) : DislocationDetectorFixture
{
    protected override IDislocationDetector Create() => Product.Build<IDislocationDetector>(name);
}

[TestFixtureSource(typeof(BuiltInPlugins), nameof(BuiltInPlugins.Importers))]
internal sealed class BuiltInImporter(string name) : ImporterFixture
{
    protected override IImporter Create() => Product.Build<IImporter>(name);
}

[TestFixtureSource(nameof(Names))]
internal sealed class BuiltInTerm(string name) : TermFixture
{
    public static Dictionary<string, string> Examples { get; } =
        new()
        {
            ["dipolar"] = """ "tilt": "40 deg" """,
            ["rotation"] = """ "frequency": "20 Hz" """,
            ["local-energy"] = """ "value": "n^2*log(n)*cos(x - t)" """,
            ["loss"] = """ "twoBody": "0.1 um^2/s", "profile": "x^2" """,
        };

    private static IEnumerable<string> Names => Examples.Keys;

    protected override ITerm Create() => Product.Build<ITerm>($$"""{ "use": "{{name}}", {{Examples[name]}} }""");
}
