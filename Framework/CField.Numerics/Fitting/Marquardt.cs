using CField.Numerics.Fitting;

namespace CField.Numerics;

/// <summary>
/// Minimises Σ r(p)² by Levenberg–Marquardt steps, (JᵀJ + λ·diag JᵀJ)·δ = −Jᵀr, with J = ∂r/∂p. Its cost is linear in
/// the number of residuals. A trial point at which they have no value counts as a step uphill.
/// </summary>
/// <param name="count">The number of residuals.</param>
/// <param name="residuals">Writes the residuals for the parameters in its first argument into its second.</param>
public sealed class Marquardt(int count, Action<double[], double[]> residuals)
{
    private const double FirstDamping = 1e-3;
    private const double LeastDamping = 1e-28;
    private const double MostDamping = 1e12;

    // A share of Σ r² that is lost in its round-off.
    private const double NoGain = 1e-13;

    /// <summary>
    /// A large change of each parameter, if that is known. It makes the search twice as quick. Without it, each slope
    /// finds a step that suits it, however far its parameter lies from zero.
    /// </summary>
    public IReadOnlyList<double>? Scales { get; init; }

    /// <summary>With <see cref="Scales"/>, the search ends at a step that is below this share of them.</summary>
    public double Tolerance { get; init; } = 1e-6;

    /// <summary>The search gives up after so many steps.</summary>
    public int MostSteps { get; init; } = 500;

    /// <summary>Finds the minimum that is nearest to a first guess.</summary>
    public Minimum From(double[] start)
    {
        var jacobian = new Jacobian(count, residuals, start, Scales);
        var (best, current, trial) = (start, new double[count], new double[count]);
        residuals(best, current);
        var sum = Factors.Dot(current, current);
        var damping = FirstDamping;
        for (var step = 0; step < MostSteps; step++)
        {
            if (!double.IsFinite(sum) || Factors.Of(jacobian.At(best, current), current) is not { } factors)
            {
                return new(best, SearchEnd.NoValue);
            }

            if (factors.Step(LeastDamping) is var last && IsSmall(last))
            {
                best = Moved(last);
                return new(best, SearchEnd.Settled, jacobian);
            }

            // In a narrow valley a damped step gains next to nothing, so the least damping has its turn too.
            var hasGained =
                factors.Gain > NoGain * sum && (Descend(factors, damping) || Descend(factors, factors.Slack));
            if (!hasGained)
            {
                return new(best, SearchEnd.Settled, jacobian);
            }
        }

        return new(best, SearchEnd.OutOfSteps);

        double[] Moved(double[] change) => [.. best.Zip(change, (value, by) => value + by)];

        bool Descend(Factors factors, double from)
        {
            for (var tried = Math.Max(from, LeastDamping); tried < MostDamping; tried *= 5)
            {
                var change = factors.Step(tried);
                var moved = Moved(change);
                if (IsSmall(change) || moved.SequenceEqual(best))
                {
                    return false;
                }

                residuals(moved, trial);
                if (Factors.Dot(trial, trial) is var lower && lower < (1 - NoGain) * sum)
                {
                    (best, sum, damping) = (moved, lower, tried / 10);
                    (current, trial) = (trial, current);
                    return true;
                }
            }

            return false;
        }
    }

    private bool IsSmall(double[] change) =>
        Scales is not null && change.Zip(Scales).All(pair => Math.Abs(pair.First) < Tolerance * Math.Abs(pair.Second));
}

/// <summary>Why a search for the least squares ended.</summary>
public enum SearchEnd
{
    /// <summary>It is at a minimum.</summary>
    Settled,

    /// <summary>The residuals or their slopes are not finite.</summary>
    NoValue,

    /// <summary>It was still going downhill.</summary>
    OutOfSteps,
}

/// <summary>Where a search for the least squares ended.</summary>
public sealed class Minimum
{
    private readonly Jacobian? jacobian;

    internal Minimum(double[] parameters, SearchEnd end, Jacobian? jacobian = null) =>
        (Parameters, End, this.jacobian) = (parameters, end, jacobian);

    /// <summary>The best parameters that it found.</summary>
    public double[] Parameters { get; }

    /// <summary>Why it ended.</summary>
    public SearchEnd End { get; }

    /// <summary>
    /// For each parameter, how far it moves when each residual rises by one: −(JᵀJ)⁻¹Jᵀ. Null if the search did not
    /// settle, or the residuals do not tell the parameters apart.
    /// </summary>
    public double[][]? Response()
    {
        if (jacobian is null)
        {
            return null;
        }

        var residuals = jacobian.Residuals(Parameters);
        var slopes = jacobian.At(Parameters, residuals);
        var errors = jacobian.Errors(Parameters, residuals);
        return Factors.Of(slopes, residuals) is { } factors && factors.AreDistinct(errors) ? factors.Response() : null;
    }
}
