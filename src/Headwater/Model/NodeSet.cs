namespace Headwater.Model;

/// <summary>Some of a mesh's nodes, ascending, with their positions in the user's coordinates.</summary>
internal sealed record NodeSet(int[] Nodes, Point[] Points)
{
    /// <summary>Whether the equation holds at a node, rather than the inflow condition or nothing.</summary>
    public static bool HasEquation(NodeKind kind) => kind is not (NodeKind.Outside or NodeKind.Inflow);

    public static NodeSet WithEquation(Mesh mesh) => Select(mesh, equation: true);

    public static NodeSet OfInflow(Mesh mesh) => Select(mesh, equation: false);

    private static NodeSet Select(Mesh mesh, bool equation)
    {
        var count = 0;
        foreach (var node in mesh.Inside)
        {
            count += HasEquation(mesh.Kinds[node]) == equation ? 1 : 0;
        }

        var set = new NodeSet(new int[count], new Point[count]);
        for (var i = mesh.Inside.Length - 1; i >= 0; i--)
        {
            if (HasEquation(mesh.Kinds[mesh.Inside[i]]) == equation)
            {
                set.Nodes[--count] = mesh.Inside[i];
                set.Points[count] = mesh.Points[i];
            }
        }

        return set;
    }
}
