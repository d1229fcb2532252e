namespace CField.Vortices;

/// <summary>The sums from which ⟨Δr²⟩ follows, at each lag from 1 frame to <paramref name="longestLag"/>.</summary>
internal sealed class SquaredDisplacements(int longestLag)
{
    public int LongestLag => longestLag;

    /// <summary>Σ|Δr|² in µm², from lag 1 on.</summary>
    public double[] Sums { get; } = new double[longestLag];

    /// <summary>The number of displacements in each sum.</summary>
    public double[] Counts { get; } = new double[longestLag];

    public void Add(int lag, Complex displacement)
    {
        Sums[lag - 1] += FieldEnergy.Dot(displacement, displacement);
        Counts[lag - 1]++;
    }
}
