// Package story plays the rules' stories, in memory and in every order of delivery.
//
// A story in testdata says what HR says and what an operator does. Its lines that begin
// with ">" are what must follow, and -rewrite writes them anew. The same runner explores
// every history that can be made of the acts in a .kinds file. docs/stories.md has the
// language, and the promises that are held in every state.
package story
