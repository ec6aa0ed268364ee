using Headwater.Model;
using Headwater.Numerics;

namespace Headwater.Carleman;

/// <param name="Initial">u(·,0) in reference units on the mesh's grid, 0 outside the domain. Null if the iteration diverged.</param>
/// <param name="Picard">How the iteration went.</param>
/// <param name="Choices">The method settings that were used.</param>
internal sealed record CarlemanResult(double[]? Initial, PicardRecord Picard, IReadOnlyList<Choice> Choices);

/// <summary>The paper's Algorithm 1: from the sensors' records to an initial state, with no first guess.</summary>
internal static class CarlemanStage
{
    public static CarlemanResult Run(Mesh mesh, IReadOnlyList<Series> data, ReconstructionOptions options, bool firstGuess, Team team, Action<double> progress) =>
        throw new NotImplementedException();

    public static void Validate(Mesh mesh, ReconstructionOptions options)
    {
    }

    public static void WarmUp(Preset preset)
    {
    }

    public static double Bytes(Grid grid, ReconstructionOptions options) => 0;
}
