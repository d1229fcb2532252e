namespace CField.Integrators;

/// <summary>
/// The symmetric fourth-order splitting of least error with five forces a step:
/// I. P. Omelyan, I. M. Mryglod and R. Folk, Comput. Phys. Commun. 151, 272 (2003). A step is kick, drift, kick, ..., drift, kick.
/// </summary>
internal static class Splitting
{
    public const int Stages = 5;

    private const double Kick1 = 0.08398315262876693, Kick2 = 0.6822365335719091, Kick3 = 0.5 - Kick1 - Kick2;
    private const double Drift1 = 0.2539785108410595, Drift2 = -0.03230286765269967, Drift3 = 1 - 2 * (Drift1 + Drift2);

    public static ReadOnlySpan<double> Kicks => [Kick1, Kick2, Kick3, Kick3, Kick2, Kick1];

    public static ReadOnlySpan<double> Drifts => [Drift1, Drift2, Drift3, Drift2, Drift1];
}
