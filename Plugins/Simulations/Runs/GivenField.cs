using static System.FormattableString;

namespace CField.Simulations;

/// <summary>A user's periodic field, and its projection inside a cutoff.</summary>
internal sealed class GivenField
{
    // This share of the norm counts as round-off, also that of a single-precision file.
    private const double RoundOff = 1e-12;

    // A projected c-field has at least this many modes, and its last ones stand far above round-off.
    private const int FewestProjectedModes = 40;
    private const double FilledMode = 100 * RoundOff;

    private readonly ModeField spectrum;

    private GivenField(Grid<Complex> grid, Gas gas)
    {
        (Grid, Gas) = (grid, gas);
        spectrum = grid.ToModes(ModeBasis.OfGrid(grid.Box, grid.Columns, grid.Rows));
    }

    public Grid<Complex> Grid { get; }

    public Gas Gas { get; }

    // An even grid's Nyquist mode has no partner, so it is left out.
    private double GridCutoff =>
        2 * Math.PI * Math.Min((Grid.Columns - 1) / 2 / Grid.Box.Width, (Grid.Rows - 1) / 2 / Grid.Box.Height);

    public static GivenField From(IReadOnlyList<StepInput> inputs)
    {
        if (inputs is not [{ Samples: { } samples } input])
        {
            throw new InputException("evolve needs \"of\" to name one 'fields' step", "of");
        }

        if (samples.Count != 1)
        {
            throw new InputException($"evolve advances one field, and '{input.Step}' has {samples.Count}", "of");
        }

        var sample = samples.Read(0, 1).First();
        if (sample.Image is not null || !sample.Gas.Periodic)
        {
            var fault = sample.Image is null ? "not periodic" : "an image";
            throw new InputException($"evolve needs a field in a periodic box, and '{input.Step}' is {fault}", "of");
        }

        var given = new GivenField(sample.Field(), sample.Gas);
        return given.spectrum.Norm() > 0
            ? given
            : throw new InputException($"the field of '{input.Step}' is zero everywhere", "of");
    }

    /// <summary>Whether rubidium-87 is only a default: neither the field nor the options name the atoms.</summary>
    public static bool AssumesRubidium(Gas source, AtomOptions options) =>
        source.Coupling is null
        && source.Units == Units.Rubidium87
        && options.Mass is null
        && Atom.Named(options.Atom).Name == "Rb87";

    /// <summary>
    /// The atoms of a field. What its file or step says of them fills in what the options leave open, and a conflict
    /// is refused.
    /// </summary>
    public static Species SpeciesOf(Gas source, AtomOptions options)
    {
        var hasMass = source.Units != Units.Rubidium87;
        var namesAtom = options.Mass is not null || Atom.Named(options.Atom).Mass != Units.Rubidium87.Mass;
        var setsCoupling = options.G is not null || options.AxialFrequency is not null;
        var species = Species.Of(
            options with
            {
                Mass = hasMass && !namesAtom ? source.Units.Mass : options.Mass,
                G = setsCoupling ? options.G : source.Coupling,
            }
        );

        if (source.Coupling is { } coupling && Math.Abs(coupling - species.Coupling) > 1e-3 * coupling)
        {
            throw new InputException(
                Invariant($"the field was read with g = {coupling:G4}, but this step has {species.Coupling:G4}. ")
                    + "Leave 'g' out here, or set it on both steps to change it",
                "g"
            );
        }

        if (hasMass && Math.Abs(source.Units.Mass / species.Units.Mass - 1) > 0.01)
        {
            throw new InputException(
                Invariant($"the field was read with a mass of {source.Units.Mass:G4} u, but this step has ")
                    + Invariant($"{species.Units.Mass:G4} u. Leave 'atom' and 'mass' out here"),
                "mass"
            );
        }

        return species with
        {
            AxialLength = species.AxialLength ?? source.AxialLength,
        };
    }

    /// <summary>The field as it stands, with its grid as the lattice.</summary>
    public ModeField OnLattice()
    {
        _ = LatticeChoice.Sites(Grid.Box, Math.Sqrt(Grid.Dx * Grid.Dy), "model");
        return spectrum with { Basis = ModeBasis.Lattice(Grid.Box, Grid.Columns, Grid.Rows) };
    }

    public ModeField Project(double? cutoff)
    {
        var chosen = cutoff ?? Gas.Cutoff ?? Math.Min(ProjectedAt() ?? GridCutoff, GridCutoff);
        Limits.CheckModes(Grid.Box, chosen, "cutoff");
        return Grid.ToModes(ModeBasis.Circle(Grid.Box, chosen));
    }

    public void DescribeProjection(double? cutoff, StepResult result)
    {
        var chosen = result.Gas!.Cutoff!.Value;
        var removed = Shells().Where(shell => shell.WaveNumber > chosen * (1 + 1e-12)).Sum(shell => shell.Share);
        if ((cutoff ?? Gas.Cutoff) is null)
        {
            var reason =
                chosen < GridCutoff ? "where the field's own spectrum ends" : "the greatest that the grid holds";
            var tooLow = chosen * result.Gas.HealingLength < 1;
            var doubt = tooLow ? ", and does not resolve the healing length" : "";
            (tooLow ? result.Warnings : result.Notes).Add(
                Invariant($"The cutoff, {chosen:G6} /um, is {reason}{doubt}. ")
                    + "No atom can scatter past it; 'cutoff' sets another."
            );
        }

        if (removed > RoundOff)
        {
            result.Warnings.Add(
                Invariant(
                    $"Projecting inside the cutoff of {chosen:G6} /um removed {100 * removed:G3}% of the field's norm."
                )
            );
        }

        if (chosen > GridCutoff * (1 + 1e-12))
        {
            result.Warnings.Add(
                Invariant($"The grid resolves wave numbers up to {GridCutoff:G4} /um, below the cutoff. ")
                    + "final.h5 has the right values at its points, but cannot give back the whole field."
            );
        }
    }

    private IEnumerable<(double WaveNumber, double Share)> Shells()
    {
        var norm = spectrum.Norm();
        return spectrum.Amplitudes.Select(
            (c, i) => (Math.Sqrt(2 * spectrum.Basis.Energies[i]), FieldEnergy.Dot(c, c) / norm)
        );
    }

    /// <summary>
    /// The edge of a spectrum that fills a circle and then stops. A smooth field, or one of a few waves, has none.
    /// </summary>
    private double? ProjectedAt()
    {
        double outside = 0;
        var inside = Shells()
            .OrderByDescending(shell => shell.WaveNumber)
            .SkipWhile(shell => (outside += shell.Share) <= RoundOff)
            .ToList();
        var rim = inside[..(inside.Count / 10)];
        return inside.Count >= FewestProjectedModes && 2 * rim.Count(mode => mode.Share > FilledMode) > rim.Count
            ? Math.Max(inside[0].WaveNumber, Limits.LeastCutoff(Grid.Box))
            : null;
    }
}
