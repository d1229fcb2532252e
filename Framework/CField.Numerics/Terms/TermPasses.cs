using System.Numerics;
using System.Runtime.CompilerServices;

namespace CField.Numerics;

/// <summary>
/// What takes the place of a kernel's visit to the points when the equation has terms. The field goes to the sites and
/// stays there while each kind of term does its part:
/// <code>
///   loss, phase terms:  half a step before the local turn, and half a step after it
///   density terms:      add U(n, x) to the potential
///   pair terms:         add Φ = U ∗ n to the potential
///   rotation:           adds its force; in a split step it joins the kinetic part instead
/// </code>
/// </summary>
internal sealed unsafe class TermPasses<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Dynamics dynamics;
    private readonly CubicKernel<T> kernel;
    private readonly PairField<T>? pairs;
    private readonly DensityTerms? densityTerms;
    private readonly PhaseTerms? phaseTerms;
    private readonly Losses? losses;
    private readonly AlignedBuffer<T> numbers = new(LocalFactors.Count);
    private readonly List<AlignedBuffer<T>> potentialOfWorker = [];
    private readonly Dictionary<LocalOperation, Codelet> sweeps = [];
    private readonly int pointsAtOnce;
    private readonly WorkerTeam.Job eachBand;
    private Action<int, int> ofBand = (_, _) => { };
    private (Codelet Sweep, KernelPotential<T>? Trap, bool Terms) visit;

    public TermPasses(Dynamics dynamics, CubicKernel<T> kernel)
    {
        (this.dynamics, this.kernel) = (dynamics, kernel);
        Lattice = new(dynamics, kernel);
        View = new(Lattice);
        var terms = dynamics.Terms;
        pairs = terms.Any(term => term is PairTerm) ? new(Lattice, [.. terms.OfType<PairTerm>()]) : null;
        densityTerms = terms.Any(DensityTerms.Takes) ? new(terms, Lattice.Sites) : null;
        phaseTerms = terms.Any(PhaseTerms.Takes) ? new(terms, Lattice.Sites) : null;
        losses = terms.Any(term => term is LossTerm) ? new(terms, Lattice.Sites) : null;
        Rotates = terms.Any(term => term is RotationTerm);
        pointsAtOnce = (int)BigInteger.GreatestCommonDivisor(Lattice.Columns, Lanes.Registers / 4);
        eachBand = new(Lattice.Bands, (band, worker) => ofBand(band, worker));
    }

    public KernelLattice<T> Lattice { get; }

    public bool Rotates { get; }

    /// <summary>Whether there are no terms, as in a component that needs these passes only for its links.</summary>
    public bool IsEmpty => dynamics.Terms.Count == 0;

    /// <summary>The potential of the other components, as a table of bands; null if there is none.</summary>
    public AlignedBuffer<T>? Partners { get; set; }

    private SiteView<T> View { get; }

    private RotationForce<T>? Rotation => field ??= Rotates ? new(Lattice) : null;

    // Buffers are made when a term first needs them.
    private double[] Density => field ??= new double[View.Count];

    private double[] Local => field ??= new double[View.Count];

    private double[] Survival => field ??= new double[View.Count];

    private Complex[] Psi => field ??= new Complex[View.Count];

    private Complex[] PhaseForce => field ??= new Complex[View.Count];

    private AlignedBuffer<T> LocalInBands => field ??= new(View.Count);

    private AlignedBuffer<T> PairsInBands => field ??= new(View.Count);

    /// <summary>Ω at a time, in working units.</summary>
    public double RotationAt(double time) => dynamics.Terms.Rotation(dynamics.Units, time);

    /// <summary>Runs an action for each band and its worker, on the kernel's threads.</summary>
    public void ForBands(Action<int, int> action)
    {
        while (potentialOfWorker.Count < Math.Min(kernel.Threads, Lattice.Strips))
        {
            potentialOfWorker.Add(new(Lattice.BandLength));
        }

        ofBand = action;
        kernel.Run(eachBand);
    }

    public void RowsIn(int band, int worker) => Lattice.Sheets.RowsIn(Lattice.OwnBand(band));

    public void RowsOut(int band, int worker) => Lattice.Sheets.RowsOut(Lattice.OwnBand(band));

    /// <summary>The kernel's plain visit to the points.</summary>
    public void WithoutTerms(LocalOperation operation, LocalFactors factors)
    {
        Prepare(operation, factors, factors.Weight == 0 ? null : kernel.Potential, withTerms: false);
        ForBands(
            (band, worker) =>
            {
                RowsIn(band, worker);
                Visit(band, worker);
                RowsOut(band, worker);
            }
        );
    }

    /// <summary>u → w·u + the terms' force, with the trap in w, once every strip is in.</summary>
    public void Force(LocalFactors factors, double time) => Force(factors, kernel.Potential, time, measured: null);

    /// <summary>u → the terms' force alone. The energy that it returns is E − Re⟨ψ|F⟩.</summary>
    public TermMeasure Measure(double time)
    {
        var measured = new TermSums();
        Force(new(Offset: 0, Strength: 0, Weight: 1), trap: null, time, measured);
        if (pairs is not null)
        {
            measured.Pairs = new double[View.Count];
            View.FromBands(PairsInBands.Span, measured.Pairs);
        }

        measured.Fastest += losses?.Fastest(Density, time) / TermSums.LossPerRadian ?? 0;
        return measured.Summary(dynamics, Density, time);
    }

    /// <summary>
    /// The local part of a split step. Each band comes to the sites, and leaves, by the given actions.
    /// </summary>
    public void Turn(
        LocalOperation operation,
        LocalFactors factors,
        double time,
        Action<int, int> enter,
        Action<int, int> leave
    )
    {
        Prepare(operation, factors, kernel.Potential, withTerms: true);
        pairs?.SetTime(time);
        var changesField = losses is not null || phaseTerms is not null;
        if (!changesField && pairs is null && densityTerms is null)
        {
            ForBands(enter + Visit + leave);
            return;
        }

        var (step, gamma) = (factors.Weight, factors.Gamma);
        ForBands(changesField ? enter : enter + TakePairs);
        if (changesField)
        {
            AdvancePhaseTerms(time, step / 2, gamma);
            Lose(time, step);
            ForBands(TakePairs);
        }

        pairs?.Filter();
        EvaluateDensityTerms(time, withEnergy: false);
        ForBands(changesField ? Visit : Visit + leave);
        if (changesField)
        {
            if (losses is not null)
            {
                View.Scale(Survival);
            }

            AdvancePhaseTerms(time, step / 2, gamma);
            ForBands(leave);
        }
    }

    /// <summary>Φ = U ∗ n at a time, for a density that is nowhere negative.</summary>
    public double[] PairPotential(double[] density, double time)
    {
        var potential = new double[density.Length];
        if (pairs is not null)
        {
            pairs.SetTime(time);
            View.Write(Array.ConvertAll(density, n => (Complex)Math.Sqrt(n)));
            ForBands(TakePairs);
            pairs.Filter();
            PairsInBands.Span.Clear();
            ForBands((band, _) => pairs.AddTo(PairsInBands.At(band * Lattice.BandLength), band));
            View.FromBands(PairsInBands.Span, potential);
        }

        return potential;
    }

    private void Force(LocalFactors factors, KernelPotential<T>? trap, double time, TermSums? measured)
    {
        Prepare(LocalOperation.Multiply, factors, trap, withTerms: true);
        pairs?.SetTime(time);
        var rotation = Rotation;
        rotation?.Frequency = RotationAt(time);
        ForBands(
            (band, worker) =>
            {
                rotation?.TakeRows(band);
                RowsIn(band, worker);
                rotation?.TakeSites(band);
                pairs?.Take(band);
            }
        );

        pairs?.Filter();
        rotation?.Filter();
        var energy = EvaluateDensityTerms(time, withEnergy: measured is not null);
        var ofPhase = EvaluatePhaseTerms(time);
        if (measured is not null)
        {
            Record(measured, energy, ofPhase, time);
        }

        var table = measured is not null && pairs is not null ? PairsInBands : null;
        Action<int, int> atSites = (band, worker) =>
        {
            Visit(band, worker, table);
            rotation?.AddAtSites(band);
        };
        Action<int, int> leave = (band, worker) =>
        {
            RowsOut(band, worker);
            rotation?.AddToRows(band);
        };
        ForBands(phaseTerms is null ? atSites + leave : atSites);
        if (phaseTerms is not null)
        {
            View.Write(PhaseForce, kept: 1);
            ForBands(leave);
        }
    }

    private void Record(TermSums measured, double ofDensity, double ofPhase, double time)
    {
        measured.Energy = ofDensity + ofPhase;
        if (densityTerms is null)
        {
            View.ReadDensity(Density);
        }
        else
        {
            measured.Local = Local;
            measured.InVacuum = new double[View.Count];
            densityTerms.Evaluate(new double[View.Count], time, measured.InVacuum, withEnergy: false);
        }

        if (phaseTerms is not null)
        {
            measured.Energy -= Lattice.Cell * Psi.Zip(PhaseForce, FieldEnergy.Dot).Sum();
            measured.Fastest = phaseTerms.FastestFrequency(Psi, time, PhaseForce);
        }
    }

    /// <summary>Chooses what <see cref="Visit(int, int)"/> does.</summary>
    public void Prepare(LocalOperation operation, LocalFactors factors, KernelPotential<T>? trap, bool withTerms)
    {
        if (!sweeps.TryGetValue(operation, out var sweep))
        {
            sweeps[operation] = sweep = new LocalSweep(
                kernel.Lanes,
                pointsAtOnce,
                operation,
                HasPotential: true
            ).Compile();
        }

        factors.Store(numbers.Span);
        visit = (sweep, trap, withTerms);
    }

    private static void Add(Span<T> total, ReadOnlySpan<T> part)
    {
        var i = 0;
        for (; i + Vector<T>.Count <= part.Length; i += Vector<T>.Count)
        {
            (new Vector<T>(total[i..]) + new Vector<T>(part[i..])).CopyTo(total[i..]);
        }

        for (; i < part.Length; i++)
        {
            total[i] += part[i];
        }
    }

    private void TakePairs(int band, int worker) => pairs?.Take(band);

    private double EvaluateDensityTerms(double time, bool withEnergy)
    {
        if (densityTerms is null)
        {
            return 0;
        }

        View.ReadDensity(Density);
        var energy = densityTerms.Evaluate(Density, time, Local, withEnergy);
        View.ToBands(Local, LocalInBands.Span);
        return energy;
    }

    private double EvaluatePhaseTerms(double time)
    {
        if (phaseTerms is null)
        {
            return 0;
        }

        View.Read(Psi);
        return phaseTerms.Force(Psi, time, PhaseForce);
    }

    private void AdvancePhaseTerms(double time, double span, double gamma)
    {
        if (phaseTerms is not null)
        {
            View.Read(Psi);
            phaseTerms.Advance(Psi, time, span, gamma);
            View.Write(Psi);
        }
    }

    private void Lose(double time, double step)
    {
        if (losses is not null)
        {
            View.ReadDensity(Density);
            losses.HalfStep(Density, time, step, Survival);
            View.Scale(Survival);
        }
    }

    public void Visit(int band, int worker) => Visit(band, worker, pairsKeptIn: null);

    // Sums the potentials along a band, and applies the operation.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Visit(int band, int worker, AlignedBuffer<T>? pairsKeptIn)
    {
        var (length, sum) = (Lattice.BandLength, potentialOfWorker[worker]);
        var potential = visit.Trap?.OfBand(band, sum.Address) ?? 0;
        var partners = visit.Terms ? Partners : null;
        var addsTerms = visit.Terms && (pairs is not null || densityTerms is not null);
        if (partners is not null)
        {
            var own = potential == 0 ? [] : new ReadOnlySpan<T>((void*)potential, length);
            potential = partners.At(band * length);
            Add(new((void*)potential, length), own);
        }

        if (potential == 0)
        {
            sum.Span.Clear();
            potential = sum.Address;
        }
        else if (addsTerms)
        {
            new ReadOnlySpan<T>((void*)potential, length).CopyTo(sum.Span);
            potential = sum.Address;
        }

        if (addsTerms)
        {
            pairs?.AddTo(sum.Address, band);
            if (pairsKeptIn is not null)
            {
                sum.Span.CopyTo(pairsKeptIn.Span[(band * length)..]);
            }

            Add(sum.Span, densityTerms is null ? [] : LocalInBands.Span.Slice(band * length, length));
        }

        visit.Sweep(Lattice.Columns / pointsAtOnce, Lattice.OwnBand(band), numbers.Address, 0, potential);
    }
}
