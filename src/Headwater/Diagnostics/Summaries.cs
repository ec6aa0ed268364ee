using Headwater.Model;

namespace Headwater.Diagnostics;

/// <summary>Single numbers that describe a state.</summary>
internal static class Summaries
{
    /// <summary>
    /// The node where the state is largest in magnitude. On a plateau, as at a bound, it is the one nearest the middle.
    /// </summary>
    public static int PeakNode(Mesh mesh, double[] state)
    {
        var largest = mesh.Inside.Max(node => Math.Abs(state[node]));
        var tied = Array.FindAll(mesh.Inside, node => Math.Abs(state[node]) == largest);
        var middle = tied.Aggregate(default(Point), (sum, node) => sum.Plus(mesh.Grid.Position(node), 1.0 / tied.Length));
        return tied.MinBy(node => mesh.Grid.Position(node).Plus(middle, -1).Length);
    }

    /// <summary>The integral of a state by the trapezoidal rule, in the user's units.</summary>
    public static double Amount(Mesh mesh, double[] state)
    {
        var (grid, sum) = (mesh.Grid, 0.0);
        foreach (var node in mesh.Inside)
        {
            var share = state[node];
            for (var a = 0; a < grid.Dimension; a++)
            {
                share *= mesh.Problem.HalfSize[a] * (grid.Index(node, a) % (grid.Nodes[a] - 1) == 0 ? 0.5 : 1);
            }

            sum += share;
        }

        return sum * grid.CellVolume * mesh.Problem.ValueScale;
    }
}
