using Headwater.Model;

namespace Headwater.Forward;

/// <summary>The paper's forward scheme: first-order upwind differences and explicit Euler steps.</summary>
internal static class PaperScheme
{
    /// <summary>Calls <paramref name="visit"/> with the step, the number of steps and the state, for each step from 0 on.</summary>
    public static void Solve(Mesh mesh, double[] initial, Action<int, int, double[]> visit, CancellationToken cancellation) =>
        throw new NotImplementedException();
}
