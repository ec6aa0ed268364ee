using Headwater.Model;

namespace Headwater.Forward;

internal enum Role : byte
{
    /// <summary>Beyond the band. It is held at the inflow value, and only first-order faces read it.</summary>
    Edge,

    /// <summary>Advanced by the equation: a node of the domain, or of the band beyond an outflow or a wall.</summary>
    Live,

    /// <summary>Held at the inflow value.</summary>
    Held,
}

/// <summary>
/// A mesh with a margin around it, stored as one flat array, so that one kernel with no special cases serves every node.
/// Upstream of an inflow the margin holds g. Elsewhere the equation runs on into a band, with the nearest coefficients;
/// the scheme's errors at the band's far edge die out before they get back to the domain.
/// </summary>
internal sealed class Lattice
{
    /// <summary>The size of a face's order where it takes the upwind value alone: nothing, but with a sign.</summary>
    public const double FirstOrder = 1e-10;

    private const int InflowMargin = 2;
    private const int WallBand = 2;
    private readonly int[] before;

    /// <param name="mesh">The domain.</param>
    /// <param name="band">The depth of the band beyond an outflow, in nodes.</param>
    public Lattice(Mesh mesh, int band)
    {
        Mesh = mesh;
        var grid = mesh.Grid;
        FlowAxes = [.. Enumerable.Range(0, grid.Dimension).Where(a => mesh.Flow.Any(flow => Math.Abs(flow[a]) > 1e-12 * mesh.FastestFlow))];
        before = [.. Enumerable.Range(0, grid.Dimension).Select(a => Margin(a, 0, band))];
        Shape = new Grid([.. grid.Nodes.Select((n, a) => before[a] + n + Margin(a, n - 1, band))]);
        Cells = Array.ConvertAll(mesh.Inside, Cell);
        (Source, Roles) = (Shape.NearestOf(Cells), new Role[Shape.Count]);
        var insideAt = new int[Shape.Count];
        for (var i = 0; i < Cells.Length; i++)
        {
            insideAt[Cells[i]] = i;
        }

        for (var cell = 0; cell < Shape.Count; cell++)
        {
            Source[cell] = insideAt[Source[cell]];
            Roles[cell] = RoleOf(cell, band);
        }
    }

    public Mesh Mesh { get; }

    /// <summary>The numbering of the cells: the grid's nodes and the margin.</summary>
    public Grid Shape { get; }

    /// <summary>The axes along which anything flows.</summary>
    public int[] FlowAxes { get; }

    /// <summary>The cell of each of the mesh's inside nodes.</summary>
    public int[] Cells { get; }

    /// <summary>For each cell, which of the mesh's inside nodes is nearest.</summary>
    public int[] Source { get; }

    public Role[] Roles { get; }

    public int Cell(int node)
    {
        var cell = 0;
        for (var a = 0; a < Shape.Dimension; a++)
        {
            cell += (Mesh.Grid.Index(node, a) + before[a]) * Shape.Strides[a];
        }

        return cell;
    }

    public Point Flow(int cell) => Mesh.Flow[Mesh.Inside[Source[cell]]];

    public Point Position(int cell)
    {
        Point position = default;
        for (var a = 0; a < Shape.Dimension; a++)
        {
            position = position.With(a, (Shape.Index(cell, a) - before[a]) * Mesh.Grid.Spacing(a) - 1);
        }

        return position;
    }

    /// <summary>
    /// For the face between each cell and the next along an axis: positive where the flow runs forward, and of size 1
    /// where the whole high-order stencil is there to be read, else next to nothing.
    /// </summary>
    public double[] FaceOrders(int axis)
    {
        var (stride, nodes, orders) = (Shape.Strides[axis], Shape.Nodes[axis], new double[Shape.Count]);
        for (var cell = 0; cell + stride < orders.Length; cell++)
        {
            var forward = Flow(cell)[axis] + Flow(cell + stride)[axis] >= 0;
            var (index, first) = (Shape.Index(cell, axis), forward ? -2 : -1);
            var whole = index + first >= 0 && index + first + 4 < nodes;
            for (var k = first; whole && k <= first + 4; k++)
            {
                whole = Roles[cell + k * stride] != Role.Edge;
            }

            orders[cell] = (forward ? 1 : -1) * (whole ? 1 : FirstOrder);
        }

        return orders;
    }

    private int Margin(int axis, int end, int band)
    {
        var margin = 0;
        foreach (var node in FlowAxes.Contains(axis) ? Mesh.Inside : [])
        {
            var depth = Math.Abs(Mesh.Grid.Index(node, axis) - end);
            if (depth <= band && Mesh.Kinds[node] is not NodeKind.Interior and var kind)
            {
                var leaves = Mesh.Flow[node][axis] * (end == 0 ? -1 : 1) > 1e-9 * Mesh.FastestFlow;
                margin = Math.Max(margin, (kind == NodeKind.Inflow ? InflowMargin : leaves ? band + 1 : WallBand + 1) - depth);
            }
        }

        return FlowAxes.Contains(axis) ? Math.Max(margin, InflowMargin) : 0;
    }

    private Role RoleOf(int cell, int band)
    {
        var (nearest, node) = (Cells[Source[cell]], Mesh.Inside[Source[cell]]);
        var inflow = Mesh.Kinds[node] == NodeKind.Inflow;
        if (cell == nearest)
        {
            return inflow && Mesh.EntersThroughBox(node) ? Role.Held : Role.Live;
        }

        for (var a = 0; a < Shape.Dimension && !inflow; a++)
        {
            var index = Shape.Index(cell, a);
            if (Math.Abs(index - Shape.Index(nearest, a)) > band || (before[a] > 0 && (index == 0 || index == Shape.Nodes[a] - 1)))
            {
                return Role.Edge;
            }
        }

        return inflow ? Role.Held : Role.Live;
    }
}
