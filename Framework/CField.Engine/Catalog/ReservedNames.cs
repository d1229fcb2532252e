namespace CField.Engine.Catalog;

/// <summary>
/// The names of the built-in plugins of release 1.0.0. Users may already have plugins with any other name, so a
/// built-in that came later gives way to theirs.
/// </summary>
internal static class ReservedNames
{
    private const string Names =
        "average coarse-graining condensate contrast-decay crossing currents curvature equilibrium evolve exponential "
        + "fields fits fourier fringes g1 hartree-fock hdf5 hmc image-plot images interference least-squares line-plot "
        + "mat matched measured-occupation monte-carlo nelson-kosterlitz none npy npz occupation panels pdf-report "
        + "pgpe pgpe-rk4 phase-gradient phase-step png png-image popov popov-search power-law quench rugh slurm spgpe "
        + "steepest-fall stiffness superfluid-fraction text tiff transition-limit unpaired-vortices vortex-pairs "
        + "vortices";

    public static bool Contains(string name) => Names.Split(' ').Contains(name);
}
