using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// Visits the sites of all components together, once every strip of each is in. Their kernels share one layout, so each
/// band of rows goes to the sites and back while it is in cache:
/// <code>
///   contact:     adds Σ g_ab·n_b to the potential of a
///   tunnelling:  adds −J·ψ_b to the force on a; in a split step it mixes the two before and after the local turn
/// </code>
/// </summary>
internal sealed unsafe class LinkPasses<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Dynamics dynamics;
    private readonly CubicKernel<T>[] kernels;
    private readonly TermPasses<T>[] passes;
    private readonly AlignedBuffer<T>[] partners;
    private readonly AlignedBuffer<T>[] before;
    private readonly KernelLattice<T> lattice;
    private readonly (Codelet First, Codelet Further) density;
    private readonly Codelet add;
    private readonly Codelet mix;
    private readonly Link[]? still;

    public LinkPasses(Dynamics dynamics, IEnumerable<CubicKernel<T>> parts)
    {
        (this.dynamics, kernels) = (dynamics, [.. parts]);
        passes = Array.ConvertAll(kernels, kernel => kernel.Terms!);
        lattice = passes[0].Lattice;
        partners = Array.ConvertAll(kernels, _ => new AlignedBuffer<T>(lattice.Bands * lattice.BandLength));
        before = Array.ConvertAll(kernels, _ => new AlignedBuffer<T>(2 * lattice.BandLength));
        var lanes = kernels[0].Lanes;
        density = (new PartnerDensity(lanes, Adds: false).Compile(), new PartnerDensity(lanes, Adds: true).Compile());
        (add, mix) = (new AddedEntries(lanes).Compile(), new MixedEntries(lanes).Compile());
        still = dynamics.Terms.Any(term => term.Moves) ? null : dynamics.Links();
        Array.ForEach(passes, pass => pass.ForBands((_, _) => { }));
    }

    /// <summary>u_a → (w_a + Σ g_ab·n_b)·u_a − Σ J·u_b. Without factors, only the contact's part of that.</summary>
    public void Force(LocalFactors[]? factors, double time)
    {
        var links = LinksAt(time);
        var tunnels = factors is null ? [] : Array.FindAll(links, link => link.Tunnelling != 0);
        for (var a = 0; a < passes.Length; a++)
        {
            var own = factors?[a] ?? new(Offset: 0, Strength: 0, Weight: 1);
            passes[a]
                .Prepare(LocalOperation.Multiply, own, factors is null ? null : kernels[a].Potential, withTerms: true);
        }

        for (var band = 0; band < lattice.Bands; band++)
        {
            Enter(band);
            FindPartners(links, band);
            for (var a = 0; a < passes.Length; a++)
            {
                if (tunnels.Length > 0)
                {
                    new ReadOnlySpan<T>((void*)Band(a, band), 2 * lattice.BandLength).CopyTo(before[a].Span);
                }

                passes[a].Visit(band, 0);
            }

            foreach (var (a, b, _, rate) in tunnels)
            {
                var factor = T.CreateTruncating(-rate / dynamics.Pace(a));
                add(lattice.Columns, Band(a, band), before[b].Address, (nint)(&factor));
                add(lattice.Columns, Band(b, band), before[a].Address, (nint)(&factor));
            }

            Leave(band);
        }
    }

    /// <summary>The local part of a split step, whose middle is at this time of the mixture's.</summary>
    public void Turn(LocalOperation operation, LocalFactors[] factors, double time, double step)
    {
        var links = LinksAt(time);

        // exp[(i + γ)·J·(h/2)·σ_x], pair by pair and then in the opposite order, which keeps the second order.
        var turns = (
            from link in links
            where link.Tunnelling != 0
            let angle = new Complex(factors[0].Gamma, 1) * link.Tunnelling * step / 2
            select (link.A, link.B, Cosh: Complex.Cosh(angle), Sinh: Complex.Sinh(angle))
        ).ToArray();
        void Open(int band)
        {
            Enter(band);
            for (var i = 0; i < turns.Length; i++)
            {
                Mix(turns[i], band);
            }

            FindPartners(links, band);
        }

        void Close(int band)
        {
            for (var i = turns.Length - 1; i >= 0; i--)
            {
                Mix(turns[i], band);
            }

            Leave(band);
        }

        // A component's own terms need all its sites at once.
        if (dynamics.Components.Any(part => part.Terms.Count > 0))
        {
            passes[0].ForBands((band, _) => Open(band));
            for (var a = 0; a < passes.Length; a++)
            {
                passes[a]
                    .Turn(operation, factors[a], time * dynamics.Pace(a), enter: (_, _) => { }, leave: (_, _) => { });
            }

            passes[0].ForBands((band, _) => Close(band));
            return;
        }

        for (var a = 0; a < passes.Length; a++)
        {
            passes[a].Prepare(operation, factors[a], kernels[a].Potential, withTerms: true);
        }

        for (var band = 0; band < lattice.Bands; band++)
        {
            Open(band);
            foreach (var pass in passes)
            {
                pass.Visit(band, 0);
            }

            Close(band);
        }
    }

    private Link[] LinksAt(double time) => still ?? dynamics.Links(time);

    private nint Band(int component, int band) => passes[component].Lattice.OwnBand(band);

    private void Enter(int band)
    {
        foreach (var pass in passes)
        {
            pass.RowsIn(band, 0);
        }
    }

    private void Leave(int band)
    {
        foreach (var pass in passes)
        {
            pass.RowsOut(band, 0);
        }
    }

    private void FindPartners(Link[] links, int band)
    {
        for (var a = 0; a < passes.Length; a++)
        {
            passes[a].Partners = null;
            foreach (var link in links)
            {
                if (link.Coupling != 0 && (link.A == a || link.B == a))
                {
                    var factor = T.CreateTruncating(link.Coupling / (dynamics.Pace(a) * kernels[a].Area));
                    var pass = passes[a].Partners is null ? density.First : density.Further;
                    pass(
                        lattice.Columns,
                        partners[a].At(band * lattice.BandLength),
                        Band(link.A + link.B - a, band),
                        (nint)(&factor)
                    );
                    passes[a].Partners = partners[a];
                }
            }
        }
    }

    private void Mix((int A, int B, Complex Cosh, Complex Sinh) turn, int band)
    {
        var numbers = stackalloc T[4];
        (numbers[0], numbers[1]) = (T.CreateTruncating(turn.Cosh.Real), T.CreateTruncating(turn.Cosh.Imaginary));
        (numbers[2], numbers[3]) = (T.CreateTruncating(turn.Sinh.Real), T.CreateTruncating(turn.Sinh.Imaginary));
        mix(lattice.Columns, Band(turn.A, band), Band(turn.B, band), (nint)numbers, (nint)(numbers + 2));
    }
}

/// <summary>A = c·|B|², or A + c·|B|², for real vectors at A, entries at B and one number at C.</summary>
internal sealed record PartnerDensity(Lanes Lanes, bool Adds) : CodeletSource(Lanes)
{
    protected override void Write(CodeletBuilder code)
    {
        var u = code.LoadEntry(Address.B, 0);
        var (factor, square) = (
            code.LoadNumber(Address.C, 0),
            Term.MultiplyAdd(u.Real, u.Real, u.Imaginary * u.Imaginary)
        );
        code.StoreVector(
            Address.A,
            0,
            Adds ? Term.MultiplyAdd(factor, square, code.LoadVector(Address.A, 0)) : factor * square
        );
        code.Advance(Address.A, Lanes.VectorBytes);
        code.Advance(Address.B, Lanes.EntryBytes);
    }
}

/// <summary>(A, B) = (c·A + s·B, s·A + c·B), for entries at A and B, and complex numbers c at C and s at D.</summary>
internal sealed record MixedEntries(Lanes Lanes) : CodeletSource(Lanes)
{
    protected override void Write(CodeletBuilder code)
    {
        var (a, b) = (code.LoadEntry(Address.A, 0), code.LoadEntry(Address.B, 0));
        var (own, other) = (code.LoadComplex(Address.C, 0), code.LoadComplex(Address.D, 0));
        var (first, second) = (a * own + b * other, b * own + a * other);
        code.StoreEntry(Address.A, 0, first);
        code.StoreEntry(Address.B, 0, second);
        code.Advance(Address.A, Lanes.EntryBytes);
        code.Advance(Address.B, Lanes.EntryBytes);
    }
}
