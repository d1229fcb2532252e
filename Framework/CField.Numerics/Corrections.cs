// Declare here each change in this library that changes results by more than round-off, and never remove one:
//
//     [assembly: Correction("short-name", [typeof(FieldEnergy)], ["rugh"])]
//
// The name then enters the keys of the built-in plugins listed, and of every outside plugin whose code uses one of the
// types, so that their stored results are computed again. All other keys, and all random numbers, stay as they were.

using CField.Numerics;

// Smooth noise outside a cloud is no longer counted as vortices. The built-in plugins have raised their own versions.
[assembly: Correction("smooth-noise", [typeof(CloudMask), typeof(VortexViews)], [])]

namespace CField.Numerics;

/// <summary>Declares a correction. The engine reads it by its name, since it does not refer to this library.</summary>
/// <param name="name">What enters the keys.</param>
/// <param name="types">The public types whose results changed, directly or through others.</param>
/// <param name="plugins">The built-in plugins whose results changed.</param>
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
internal sealed class CorrectionAttribute(string name, Type[] types, string[] plugins) : Attribute
{
    public string Name { get; } = name;

    public Type[] Types { get; } = types;

    public string[] Plugins { get; } = plugins;
}
