namespace CField.IRegion;

[Plugin(
    "none",
    "Leaves out the atoms above the cutoff: the c-field is the whole gas.",
    ResultsVersion = 1,
    Method = "The atoms above the cutoff were left out."
)]
internal sealed class NoIRegion : ILocalIRegionModel
{
    public double Density(CFieldState state) => 0;

    public double[] Correlation(CFieldState state, IReadOnlyList<double> distances) => new double[distances.Count];

    public double ExtraOccupation(double energyOverT, bool inCField) => 0;
}
