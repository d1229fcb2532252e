using MathNet.Numerics.LinearAlgebra;

namespace CField.Simulations;

/// <summary>
/// The matched I-region of a mixture, point by point. Unlike atoms have no exchange, so
///     Δ_a = V_a + 2g_a·n_a + Σ g_ab·n_b − μ_a.
/// Tunnelling makes the gap a matrix, with −J off its diagonal. Each of its eigenvectors is a branch with the I-region
/// of a single gas. Energies are in the mixture's working units.
/// </summary>
internal sealed class SharedCloud
{
    // The I-region hardly moves its own gap, so a few rounds settle it.
    private const int Rounds = 5;

    private readonly Mixture mixture;
    private readonly IRegionTable[] tables;

    public SharedCloud(Mixture mixture, ILocalIRegionModel model, ModeBasis basis, double temperature)
    {
        this.mixture = mixture;
        var paces = Enumerable.Range(0, mixture.Count).Select(mixture.Pace).ToList();
        var ofPace = paces
            .Distinct()
            .ToDictionary(pace => pace, pace => new IRegionTable(model, new(basis, 0), temperature / pace, peak: 1));
        tables = [.. paces.Select(pace => ofPace[pace])];
    }

    /// <summary>2g_a·n_a + Σ g_ab·n_b: what these densities add to the gap of each component.</summary>
    public double[] MeanField(double[] densities)
    {
        double[] field = [.. densities.Select((n, a) => 2 * mixture.Pace(a) * mixture.Parts[a].Species.Coupling * n)];
        foreach (var (a, b, coupling, _) in mixture.Links)
        {
            (field[a], field[b]) = (field[a] + coupling * densities[b], field[b] + coupling * densities[a]);
        }

        return field;
    }

    /// <summary>The gaps and n_I at one point, beside c-fields of these densities and at these μ − V.</summary>
    public (double[] Gaps, double[] Densities) Beside(double[] cField, double[] localMu)
    {
        var (gaps, thermal) = (localMu, new double[cField.Length]);
        for (var round = 0; round < Rounds; round++)
        {
            gaps = [.. MeanField([.. cField.Zip(thermal, (c, i) => c + i)]).Zip(localMu, (field, mu) => field - mu)];
            thermal = At(gaps).Diagonal().ToArray();
        }

        return (gaps, thermal);
    }

    /// <summary>⟨ψ_a*·ψ_b⟩ of the I-region at these gaps. Its diagonal is n_I.</summary>
    public Matrix<double> At(double[] gaps)
    {
        var thermal = CreateMatrix.Dense<double>(gaps.Length, gaps.Length);
        double Density(int a, double gap) => tables[a].Solve(gap / mixture.Pace(a), 0, 0).IRegion;
        foreach (var members in mixture.Pools.Select(pool => pool.Members))
        {
            if (members is [var alone])
            {
                thermal[alone, alone] = Density(alone, gaps[alone]);
                continue;
            }

            double Entry(int i, int j) =>
                i == j
                    ? gaps[members[i]]
                    : -mixture.Links.Of(members[i]).FirstOrDefault(link => link.B == members[j]).Tunnelling;
            var branches = CreateMatrix.Dense(members.Length, members.Length, Entry).Evd(Symmetricity.Symmetric);
            for (var branch = 0; branch < members.Length; branch++)
            {
                var (atoms, shape) = (
                    Density(members[0], branches.EigenValues[branch].Real),
                    branches.EigenVectors.Column(branch)
                );
                for (var i = 0; i < members.Length * members.Length; i++)
                {
                    var (row, column) = Math.DivRem(i, members.Length);
                    thermal[members[row], members[column]] += atoms * shape[row] * shape[column];
                }
            }
        }

        return thermal;
    }
}
