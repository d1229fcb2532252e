using static System.FormattableString;

namespace CField.Simulations;

/// <summary>
/// ψ → ψ·Π f(|x − x_j|/ξ_j)·e^{iθ}, with the core profile f, the local healing length ξ_j and a steady flow θ.
/// </summary>
[Plugin(
    "add-vortices",
    "Puts vortices at given places, with their true cores and a flow that fits the box or the trap.",
    ResultsVersion = 1
)]
internal sealed class AddVortices : IAction
{
    private const int MostVortices = 1000;
    private const int GreatestCharge = 10;

    // Thermal noise in the density averages out over this many thermal wavelengths.
    private const double NoiseWavelengths = 2;

    // Below this share of the peak density, the gas at a vortex says nothing of the size of its core.
    private const double ThinGas = 0.05;

    private readonly Options options;

    public AddVortices(Options options)
    {
        Component = options.Component;
        if (options.Vortices.Count is 0 or > MostVortices)
        {
            throw new InputException($"'vortices' must list from 1 to {MostVortices} vortices", "vortices");
        }

        if (options.Vortices.Any(vortex => vortex.Charge == 0))
        {
            throw new InputException("a vortex cannot have the charge 0", "vortices");
        }

        this.options = options;
    }

    public string? Component { get; }

    public IReadOnlyList<string> Check(Gas gas)
    {
        var (left, bottom) = gas.Origin();
        List<string> warnings = [];
        foreach (var vortex in OnGrid(gas))
        {
            var name = Invariant($"the vortex at ({vortex.X + left:G6}, {vortex.Y + bottom:G6}) um");
            if (vortex.X < 0 || vortex.X > gas.Box.Width || vortex.Y < 0 || vortex.Y > gas.Box.Height)
            {
                throw new InputException(
                    Invariant(
                        $"{name} lies outside the box, which has x from {left:G4} to {left + gas.Box.Width:G4} um "
                    ) + Invariant($"and y from {bottom:G4} to {bottom + gas.Box.Height:G4} um"),
                    "vortices"
                );
            }

            if (gas.Cloud is { } cloud && Nearest(cloud.Potential, vortex) > gas.ChemicalPotential)
            {
                warnings.Add($"{name} lies where the potential is above μ, outside the condensate.");
            }
        }

        var net = options.Vortices.Sum(vortex => vortex.Charge);
        return net == 0 || Walls.Of(gas).AllRound
            ? warnings
            : throw new InputException(
                Invariant($"the vortices have a net charge of {net:+0;-0}, but in a gas that fills a periodic box the ")
                    + "charges must add up to zero. Add vortices of the other sign, or use a trap",
                "vortices"
            );
    }

    /// <summary>Whether a vortex lies at the Thomas-Fermi edge or beyond.</summary>
    public bool MayLieInThinGas(Gas gas) =>
        gas is { Cloud.Potential: var potential, ChemicalPotential: { } mu }
        && OnGrid(gas).Exists(one => mu - Nearest(potential, one) < 2 * ThinGas * (mu - potential.Values.Min()));

    public ModeField Apply(ModeField field, Gas gas, Random random)
    {
        var (vortices, walls, box) = (OnGrid(gas), Walls.Of(gas), gas.Box);
        var background = SmoothDensity(field, gas);
        double Phase(double x, double y) =>
            walls.AllRound ? VortexPhase.InPlane(vortices, x, y) : VortexPhase.InBox(vortices, box, x, y);

        var isUniform = gas is { Periodic: true, Cloud: null };
        var backflow = isUniform ? background.Map(_ => 0.0) : Backflow.Solve(background, walls, Phase);

        // Without interactions a core is as wide as the cloud.
        double HealingLength(double density) =>
            Math.Min(box.ShortSide, 1 / Math.Sqrt((gas.EffectiveCoupling ?? 0) * Math.Max(0, density)));

        var densities = vortices.ConvertAll(vortex => Nearest(background, vortex));
        var thin = ThinGas * background.Values.Max();

        var psi = field.ToGrid(background.Columns, background.Rows);
        for (var row = 0; row < psi.Rows; row++)
        {
            for (var column = 0; column < psi.Columns; column++)
            {
                var (x, y) = (column * psi.Dx, row * psi.Dy);
                var amplitude = Cores(x, y, background[row, column]);
                psi[row, column] *= Complex.FromPolarCoordinates(amplitude, Phase(x, y) + backflow[row, column]);
            }
        }

        return psi.ToModes(field.Basis).WithAtoms(field.Norm());

        double Cores(double x, double y, double here)
        {
            double amplitude = 1;
            foreach (var (vortex, density) in vortices.Zip(densities))
            {
                // From thin gas a core reaches into the cloud only as far as the cloud's own healing length lets it.
                var healingLength = HealingLength(density < thin ? Math.Max(density, here) : density);
                var dx = walls.AlongX ? x - vortex.X : Math.IEEERemainder(x - vortex.X, box.Width);
                var dy = walls.AlongY ? y - vortex.Y : Math.IEEERemainder(y - vortex.Y, box.Height);
                amplitude *= VortexCore.Amplitude(double.Hypot(dx, dy) / healingLength, vortex.Charge);
            }

            return amplitude;
        }
    }

    private static double Nearest(Grid<double> grid, Vortex vortex) =>
        grid[(int)(vortex.Y / grid.Dy + 0.5) % grid.Rows, (int)(vortex.X / grid.Dx + 0.5) % grid.Columns];

    /// <summary>The density that the vortices are put into. In a uniform gas that is its mean.</summary>
    private static Grid<double> SmoothDensity(ModeField field, Gas gas)
    {
        var (columns, rows) = field.Basis.ModelGrid();
        var density = field.ToGrid(columns, rows).Map(psi => new Complex(FieldEnergy.Dot(psi, psi), 0));
        if (gas is { Periodic: true, Cloud: null })
        {
            var mean = field.Norm() / gas.Box.Area;
            return density.Map(_ => mean);
        }

        var width = Math.Min(NoiseWavelengths * gas.ThermalWavelength ?? 0, gas.Box.ShortSide / 32);
        var spectrum = density.ToModes(ModeBasis.OfGrid(gas.Box, columns, rows));
        for (var i = 0; i < spectrum.Basis.Count; i++)
        {
            spectrum.Amplitudes[i] *= Math.Exp(-spectrum.Basis.Energies[i] * width * width);
        }

        return spectrum.ToGrid(columns, rows).Map(n => n.Real);
    }

    private List<Vortex> OnGrid(Gas gas) =>
        [
            .. options.Vortices.Select(one => new Vortex(
                one.At[0] - gas.Origin().X,
                one.At[1] - gas.Origin().Y,
                one.Charge
            )),
        ];

    internal sealed record Options : ActionOptions
    {
        [Option("The vortices, each with 'at' and 'charge'.")]
        public required IReadOnlyList<Planted> Vortices { get; init; }
    }

    internal sealed record Planted
    {
        [Option(
            "x and y: from the middle of the box if there is a potential, else from its corner.",
            Unit = "um",
            Count = 2
        )]
        public required IReadOnlyList<double> At { get; init; }

        [Option("The winding; +1 flows counter-clockwise.", Min = -GreatestCharge, Max = GreatestCharge)]
        public int Charge { get; init; } = 1;
    }
}
