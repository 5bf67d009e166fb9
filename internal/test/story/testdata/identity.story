# Whether it is still the same person: docs/reviews.md.

== An id that goes to a newcomer takes no account along
onboard 1 Zoe Weber zoe@a.example
settle
onboard 1 Piotr Oneill piotr@b.example
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: change zoe@a.example's email from "zoe@a.example" to "piotr@b.example", first_name from "Zoe" to "Piotr", last_name from "Weber" to "Oneill"
>   This id now has another first name and another address, Piotr Oneill at piotr@b.example, so it may mean someone else.
reject
onboard 1 Piotr Oneill piotr@b.example
update 1 Piotr Oneill piotr@b.example
wait 2d
> account zoe@a.example: Zoe Weber; of 1
offboard 1
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: delete zoe@a.example
>   This id now has another first name and another address, Piotr Oneill at piotr@b.example, so it may mean someone else.
cancel 1
approve
> account zoe@a.example: Piotr Oneill, piotr@b.example; of 1

== A newcomer on a leaver's id is approved, and gets their own login
onboard 1 Zoe Weber zoe@a.example
settle
offboard 1
settle
onboard 1 Piotr Oneill piotr@b.example
> review of 1, identity_change: make them an account
>   This id had the account zoe@a.example, of Zoe Weber. Its holder is now called Piotr Oneill, so it may mean someone else.
approve
> account piotr@b.example: Piotr Oneill; of 1, made again

== A newcomer on a leaver's id does not get the login that the leaver's onboard gave
onboard 1 Zoe Weber zoe@a.example login=zweber
settle
offboard 1
settle
onboard 1 Piotr Oneill piotr@b.example
approve
> account piotr@b.example: Piotr Oneill; of 1, made again

== A newcomer on a leaver's id is rejected, and gets no account
onboard 1 Zoe Weber zoe@a.example
settle
offboard 1
settle
onboard 1 Piotr Oneill piotr@b.example
reject
wait 2d
again onboard 1 Piotr
onboard 1 Piotr Oneill piotr@b.example
> no account

== An offboard with another person's address is cancelled
onboard 1 Zoe Weber zoe@a.example
onboard 2 Ben Kato ben@a.example
settle
offboard 1 ben@a.example
> account ben@a.example: Ben Kato; of 2
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: delete zoe@a.example
>   The offboard has this person's id, but the address of person 2.
cancel 1
again offboard
> account ben@a.example: Ben Kato; of 2
> account zoe@a.example: Zoe Weber; of 1

== An offboard with another person's address is sent again without it
onboard 1 Zoe Weber zoe@a.example
onboard 2 Ben Kato ben@a.example
settle
offboard 1 ben@a.example
settle
offboard 1
again offboard
> account ben@a.example: Ben Kato; of 2

== The doubt about an offboard stays when the other account has gone
onboard 1 Zoe Weber zoe@a.example
onboard 2 Ben Kato ben@a.example
settle
offboard 1 ben@a.example
settle
offboard 2
wait 2d
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: delete zoe@a.example
>   The offboard has this person's id, but the address of person 2.

== An offboard with another account's login deletes nobody
onboard 1 Zoe Weber zoe@a.example
account bkato Ben Kato ben@a.example
offboard 1 login=bkato
> account bkato: Ben Kato, ben@a.example; unlinked
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: delete zoe@a.example
>   The offboard has this person's id, but the login of another account, bkato.
delete-by-hand bkato
wait 2d
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: delete zoe@a.example
>   The offboard has this person's id, but the login of another account, bkato.

== An offboard with another name deletes nobody
onboard 1 Zoe Weber zoe@a.example
settle
offboard 1 Ben Kato
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: delete zoe@a.example
>   The departure has this person's id, but other details (Ben Kato), so it may be someone else's.

== An address that a colleague gives up ends its review
onboard 1 Zoe Weber zoe@a.example
onboard 2 Ben Kato ben@a.example
settle
update 1 ben@a.example
> account ben@a.example: Ben Kato; of 2
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: change zoe@a.example's email from "zoe@a.example" to "ben@a.example"
>   The new address is that of another account, ben@a.example.
update 2 ben.kato@a.example
wait 1h
> account ben@a.example: Ben Kato, ben.kato@a.example; of 2
> account zoe@a.example: Zoe Weber, ben@a.example; of 1

== A relative's leave that is scheduled ahead deletes nobody
truth 1 works
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
settle
mistaken roster
  1,Soren,Weber,soren@b.example,IT,2015-07-11,2027-03-05
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: change zoe@a.example's email from "zoe@a.example" to "soren@b.example", first_name from "Zoe" to "Soren", and let their departure delete it at 2027-03-06 00:00 UTC
>   The departure has this person's id, but other details (Soren Weber, soren@b.example), so it may be someone else's.
> due for 1: offboard at 2027-03-06 00:00:00Z
until 2027-03-07 09:00
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: delete zoe@a.example
>   The departure has this person's id, but other details (Soren Weber, soren@b.example), so it may be someone else's.
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
> account zoe@a.example: Zoe Weber; of 1

== A relative's offboard for a later day deletes nobody
truth 1 works
onboard 1 Zoe Weber zoe@a.example
settle
mistaken offboard 1 Soren Weber soren@b.example on=2027-03-05
until 2027-03-07 09:00
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: delete zoe@a.example
>   The departure has this person's id, but other details (Soren Weber, soren@b.example), so it may be someone else's.

== An ordinary update does not clear a stranger's offboard
truth 1 works
onboard 1 Zoe Weber zoe@a.example
settle
mistaken offboard 1 Quinn Ivanova quinn@b.example
update 1 Zoe Weber zoe@a.example
wait 2d
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: delete zoe@a.example
>   The departure has this person's id, but other details (Quinn Ivanova, quinn@b.example), so it may be someone else's.

== A stranger's offboard that is cancelled leaves no former names
truth 1 works
onboard 1 Zoe Weber zoe@a.example
settle
mistaken offboard 1 Quinn Ivanova quinn@b.example
settle
cancel 1
> account zoe@a.example: Zoe Weber; of 1
show 1
> on record for 1: Zoe, Weber, zoe@a.example

== A stranger's row that is corrected leaves no former names
truth 1 works
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
settle
mistaken roster
  1,Quinn,Ivanova,quinn@b.example,IT,2023-02-01,2027-01-31
settle
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
> account zoe@a.example: Zoe Weber; of 1
show 1
> on record for 1: Zoe, Weber, zoe@a.example

== Someone who comes back with another account's address is asked about
onboard 1 Zoe Weber zoe@a.example
account zlind Zoe Lind zoe.lind@a.example
offboard 1
settle
onboard 1 Zoe Weber zoe.lind@a.example
> account zlind: Zoe Lind, zoe.lind@a.example; unlinked
> review of 1, identity_change: make them an account
>   They come back with a new address, zoe.lind@a.example, which another account has.

== A wrong id on a leave for a later day renames nobody, and deletes nobody
truth 6 works
onboard 6 Finn Gray finn.gray@corp.example
settle
mistaken offboard 6 Gus Holt on=2027-03-03
> account finn.gray@corp.example: Finn Gray; of 6
> review of 6, identity_change: change finn.gray@corp.example's first_name from "Finn" to "Gus", last_name from "Gray" to "Holt", and let their departure delete it at 2027-03-04 00:00 UTC
>   The departure has this person's id, but other details (Gus Holt), so it may be someone else's.
> due for 6: offboard at 2027-03-04 00:00:00Z
wait 3d
> account finn.gray@corp.example: Finn Gray; of 6
> review of 6, identity_change: delete finn.gray@corp.example
>   The departure has this person's id, but other details (Gus Holt), so it may be someone else's.
cancel 6
> account finn.gray@corp.example: Finn Gray; of 6

== Nor does a roster's row without an address
truth 6 works
roster
  6,Finn,Gray,finn.gray@corp.example,IT,2020-01-06,
settle
mistaken roster
  6,Gus,Holt,,IT,2020-01-06,2027-03-03
wait 3d
> account finn.gray@corp.example: Finn Gray; of 6
> review of 6, identity_change: delete finn.gray@corp.example
>   The departure has this person's id, but other details (Gus Holt), so it may be someone else's.

== A leave with only a last name and an address, both another's, is asked about
truth 3 works
onboard 3 Maria Diaz maria.diaz@corp.example
settle
mistaken offboard 3 last=Quist tom.quist@corp.example
> account maria.diaz@corp.example: Maria Diaz; of 3
> review of 3, identity_change: delete maria.diaz@corp.example
>   The departure has this person's id, but other details (Quist, tom.quist@corp.example), so it may be someone else's.

== A leaver who has married is known by their first name or their address
onboard 3 Maria Diaz maria.diaz@corp.example
onboard 4 Eva Fox eva.fox@corp.example
settle
offboard 3 Maria Lopez maria.lopez@corp.example
offboard 4 last=Roth eva.fox@corp.example
> no account

== A cancel that names someone else says that it has withdrawn the leave
onboard 1 Anna Berg anna.berg@corp.example
offboard 1 on=2027-03-31
settle
cancel 1 Ben Cole ben.cole@corp.example
> account anna.berg@corp.example: Anna Berg; of 1
> review of 1, identity_change: change anna.berg@corp.example's email from "anna.berg@corp.example" to "ben.cole@corp.example", first_name from "Anna" to "Ben", last_name from "Berg" to "Cole"
>   The cancel has this person's id, but other details (Ben Cole, ben.cole@corp.example). It has withdrawn any departure of theirs: if there was a true one, send it again.

== A rehire does not get a colleague's address without a review
account colleague Zara Weber z.weber@corp.example
onboard 1 Zoe Weber zoe.weber@corp.example
wait 1d
offboard 1
wait 1d
onboard 1 Zoe Weber z.weber@corp.example
> account colleague: Zara Weber, z.weber@corp.example; unlinked
> review of 1, identity_change: make them an account
>   They come back with a new address, z.weber@corp.example, which another account has.

== The right name alone does not let a stranger's address in
truth 1 works
onboard 1 Zoe Weber zoe@a.example
settle
mistaken update 1 Piotr Oneill piotr@b.example
update 1 Zoe Weber
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: change zoe@a.example's email from "zoe@a.example" to "piotr@b.example"
>   This id now has another first name and another address, Piotr Oneill at piotr@b.example, so it may mean someone else.
update 1 zoe@a.example
> account zoe@a.example: Zoe Weber; of 1

== A stranger's onboard that is corrected gives the true holder their own login
truth 1 left
onboard 1 Zoe Weber zoe@a.example
settle
offboard 1
settle
truth 1 works
mistaken onboard 1 Piotr Oneill piotr@b.example
update 1 Zoe Weber zoe@a.example
wait 2h
> account zoe@a.example: Zoe Weber; of 1, made again

== A stranger's notice stays theirs, though their name was on record before it
truth 1 works
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
settle
mistaken roster
  1,Soren,Weber,soren@b.example,IT,2023-02-01,
settle
mistaken roster
  1,Soren,Weber,soren@b.example,IT,2023-02-01,2027-03-10
reject
update 1 Zoe Weber zoe@a.example
wait 10d
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: delete zoe@a.example
>   The departure has this person's id, but other details (Soren, soren@b.example), so it may be someone else's.

== A rehire for a later day does not let a stranger's leave through
onboard 1 Zoe Weber zoe@a.example
settle
offboard 1 Quinn Ivanova quinn@b.example
onboard 1 Zoe Weber zoe@a.example on=2027-03-08
> account zoe@a.example: Zoe Weber; of 1
> review of 1, identity_change: delete zoe@a.example
>   The departure has this person's id, but other details (Quinn Ivanova, quinn@b.example), so it may be someone else's.
> due for 1: onboard at 2027-03-08 00:00:00Z
