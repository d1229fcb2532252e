using static System.FormattableString;

namespace CField.Simulations;

/// <summary>Components that share their atoms by tunnelling, or one that keeps its own.</summary>
/// <param name="Members">Their places.</param>
/// <param name="Atoms">Their total, if that is given.</param>
/// <param name="Mu">Or else their μ, in the mixture's working units.</param>
internal sealed record Pool(int[] Members, double? Atoms, double? Mu);

/// <summary>A gas of several components, as one <see cref="GasDescription"/> for each, and what joins them.</summary>
internal sealed class Mixture
{
    private const int MostComponents = 8;

    private readonly GasDescription whole;

    public Mixture(GasDescription gas)
    {
        (whole, Names) = (gas, [.. gas.Components.Select(component => component.Name)]);
        Check();
        Links = gas.Species.Terms.Joining(Names, Units, time: 0);
        Parts = [.. gas.Components.Select(Described)];
        List<int[]> groups = [.. Names.Select((_, a) => new[] { a })];
        foreach (var link in Links.Where(link => link.Tunnelling != 0))
        {
            var joined = groups.FindAll(group => group.Contains(link.A) || group.Contains(link.B));
            groups = [.. groups.Except(joined), [.. joined.SelectMany(group => group).Order()]];
        }

        Pools = groups.ConvertAll(PoolOf);
    }

    public List<string> Names { get; }

    /// <summary>Each component as if it were alone.</summary>
    public List<GasDescription> Parts { get; }

    public Link[] Links { get; }

    public List<Pool> Pools { get; }

    public int Count => Names.Count;

    public Units Units => whole.Species.Units;

    public bool IsUniform => Parts.TrueForAll(part => part.IsUniform);

    /// <summary>Whether there are two components that differ only in name.</summary>
    public bool AreTwins =>
        Parts is [var a, var b]
        && (a.Species, a.Filling) == (b.Species, b.Filling)
        && a.Potential.SequenceEqual(b.Potential);

    /// <summary>What joins the components, and the potential of each.</summary>
    public IReadOnlyList<EquationTerm> Terms =>
        [
            .. whole.Species.Terms,
            .. whole.Components.Select(one => new ComponentPotential(whole.Potential, one.Potential)
            {
                Component = one.Name,
            }),
        ];

    /// <summary>The pairs that repel each other more than themselves, g_ab² > g_a·g_b, and so do not mix.</summary>
    public IEnumerable<Link> Separating => Links.Where(link => link.Coupling > Limit(link));

    /// <summary>Refuses terms that a mixture cannot take.</summary>
    public static void RequireKnown(IReadOnlyList<EquationTerm> terms)
    {
        if (terms.FirstOrDefault(term => term is not (LinkTerm or LossTerm or ComponentPotential)) is { } other)
        {
            throw new InputException(
                $"a gas of several components cannot take the term '{other.Name}', but only contact, "
                    + "tunnelling and loss",
                "terms"
            );
        }
    }

    /// <summary>m/m_a, by which a component's energies are the mixture's.</summary>
    public double Pace(int a) => Units.Mass / Parts[a].Species.Units.Mass;

    /// <summary>
    /// The single gas whose cloud is most like a component's, for the box, the lattice and first guesses.
    /// </summary>
    public GasDescription Likeness(int a, Box? box)
    {
        var own = Parts[a];
        double Ratio(int b) =>
            Amount(own) is > 0 and var mine && Amount(Parts[b]) is { } theirs ? Math.Min(theirs / mine, 4) : 1;
        var coupling = own.Species.Coupling + Links.Of(a).Sum(link => link.Coupling * Ratio(link.B)) / Pace(a);
        var lowered = own.Filling.ChemicalPotential + Links.Of(a).Sum(link => link.Tunnelling) * Units.Nanokelvin;
        return own with
        {
            Box = box,
            Species = own.Species with
            {
                Coupling = Math.Clamp(coupling, own.Species.Coupling / 4, Species.StrongestCoupling),
            },
            Filling = Amount(own) == 0 ? new(Atoms: 1) : own.Filling with { ChemicalPotential = lowered },
        };
    }

    /// <summary>The box that was given, or else one that holds each component's cloud.</summary>
    public Box BoxFor(Func<GasDescription, int, Box> ofCloud)
    {
        var trapped = Enumerable.Range(0, Count).Where(a => whole.Box is null && !Parts[a].IsUniform);
        var boxes = trapped.Select(a => ofCloud(Likeness(a, box: null), a)).ToList();
        return boxes.Count == 0 ? whole.Side : new(boxes.Max(box => box.Width), boxes.Max(box => box.Height));
    }

    /// <summary>The equation at rest, with what each component's own lacks.</summary>
    public Dynamics DynamicsOn(ModeBasis each, Func<int, Dynamics, Dynamics> completed) =>
        new(each.ForComponents(Count), Parts.Max(part => part.Species.Coupling))
        {
            Units = Units,
            Terms = whole.Species.Terms,
            Components =
            [
                .. Parts.Select((part, a) => completed(a, part.Species.AtRest(each) with { Name = Names[a] })),
            ],
        };

    /// <summary>The mixture's gas, from those of its components.</summary>
    public Gas GasOf(IEnumerable<Gas> components)
    {
        List<Gas> each =
        [
            .. components.Select(
                (gas, a) =>
                    gas with
                    {
                        Name = Names[a],
                        PartnerField = Links.Of(a).Any() ? gas.PartnerField ?? 0 : null,
                    }
            ),
        ];
        return new(each[0].Box)
        {
            Units = Units,
            Components = each,
            Terms = Terms,
            Lattice = each[0].Lattice,
            Left = each[0].Origin().X,
            Bottom = each[0].Origin().Y,
            Stationary = each[0].Stationary,
            HasTime = each[0].HasTime,
            Temperature = each[0].Temperature * Pace(0),
            Coupling = each.Max(gas => gas.Coupling),
            CFieldDensity = each.Sum(gas => gas.CFieldDensity),
            IRegionDensity = each.Sum(gas => gas.IRegionDensity),
        };
    }

    /// <summary>The table from which the source 'component' takes its values, and the remarks on the links.</summary>
    public void Describe(StepResult result, params (Label Label, IEnumerable<Estimate> Cells)[] columns)
    {
        result.Tables.Add(
            new(
                "components",
                [
                    Column.OfText("component", Names),
                    .. columns.Select(column => new Column(column.Label, [.. column.Cells])),
                ]
            )
        );
        foreach (var (name, part) in Names.Zip(Parts))
        {
            result.Notes.Add(
                Invariant(
                    $"The component '{name}' has a mass of {part.Species.Units.Mass:G5} u, and g = {part.Species.Coupling:G4}."
                )
            );
        }

        foreach (var link in Separating)
        {
            result.Warnings.Add(
                Invariant(
                    $"'{Names[link.A]}' and '{Names[link.B]}' are immiscible: their g = {link.Coupling:G3} exceeds √(g_a·g_b) = {Limit(link):G3}. "
                )
                    + (
                        link.Tunnelling == 0
                            ? "Where they are degenerate they separate, in a pattern that the box may shape."
                            : "They separate unless the tunnelling holds them together."
                    )
            );
        }
    }

    private double? Amount(GasDescription part) => part.Filling.Atoms ?? part.Filling.Density * whole.Side.Area;

    private double Limit(Link link) =>
        Math.Sqrt(Pace(link.A) * Parts[link.A].Species.Coupling * Pace(link.B) * Parts[link.B].Species.Coupling);

    private void Check()
    {
        RequireKnown(whole.Species.Terms);
        TermChoice.RequireRest(whole.Species.Terms, hasPotential: true);
        whole.Grid.Check();
        var mistake =
            Count is < 2 or > MostComponents ? $"a mixture has from 2 to {MostComponents} components"
            : Names.Distinct().Count() < Count ? "each component needs a name of its own"
            : !whole.Grid.IsLattice ? "the projected model cannot handle 'components'. Set 'model' to lattice"
            : whole.AxialLevels ? "a gas of several components cannot count 'axialLevels'"
            : whole.Filling.BulkDensity is not null
                ? "a gas of several components cannot take 'bulkDensity'. Give 'atoms'"
            : null;
        if (mistake is not null)
        {
            throw new InputException(mistake, "components");
        }
    }

    private GasDescription Described(ComponentOptions component)
    {
        var own = new Filling(component.Density, component.Atoms, component.ChemicalPotential);
        var mass = component.Mass ?? (component.Atom is { } atom ? Atom.Named(atom).Mass : Units.Mass);
        var part = whole with
        {
            Species = new(
                new(mass),
                component.G ?? whole.Species.Coupling,
                mass == Units.Mass ? whole.Species.AxialLength : null
            ),
            Filling = own.Given > 0 ? own : whole.Filling,
            Potential = [.. whole.Potential, .. component.Potential],
            Components = [],
        };
        var mistake =
            part.Filling.Given != 1 ? "needs exactly one of 'atoms', 'density' and 'chemicalPotential'"
            : part is { Filling.Density: not null, IsUniform: false, Box: null }
                ? "has a mean 'density' in a potential, which needs 'box'"
            : null;
        return mistake is null
            ? part
            : throw new InputException($"the component '{component.Name}' {mistake}", "components");
    }

    private Pool PoolOf(int[] members)
    {
        var first = Parts[members[0]];
        bool IsLikeFirst(GasDescription part) =>
            Amount(part) == Amount(first) && part.Filling.ChemicalPotential == first.Filling.ChemicalPotential;
        var mistake =
            members.Any(a => Pace(a) != Pace(members[0])) ? "must have the same mass"
            : !members.All(a => IsLikeFirst(Parts[a]))
                ? "share one μ and one total. Give each the same amount, and a 'potential' to detune them. "
                    + "For an imbalance, switch the tunnelling on in a stage"
            : null;
        return mistake is null
            ? new(members, Amount(first) * members.Length, first.Filling.ChemicalPotential / Units.Nanokelvin)
            : throw new InputException(
                $"'{string.Join("' and '", members.Select(a => Names[a]))}' tunnel, so they {mistake}",
                "components"
            );
    }
}
